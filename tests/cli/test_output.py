import json

import numpy as np

from groverkit.cli.output import show, show_json, tell
from groverkit.support.summary import Summary

TEXT = "[red]v[0][/] :smile: \x1b[2J\u202e"
SHOWN = r"[red]v[0][/] :smile: \x1b[2J\u202e"


def test_text_stays_text_in_every_place(capsys):
    show(Summary(TEXT, ((TEXT, TEXT),), (TEXT,), ((TEXT,),), (TEXT,)), TEXT)
    tell(TEXT)
    out, err = capsys.readouterr()
    assert (out.count(SHOWN), err) == (7, SHOWN + "\n")


def test_numbers_line_up_on_the_right(capsys):
    show(Summary("T", header=("Name", "Gates"), rows=(("a", "7"), ("bb", "1,024"))))
    assert capsys.readouterr().out == "T\n  Name  Gates\n  a         7\n  bb    1,024\n"


def test_json_is_strict(capsys):
    show_json({"a": np.arange(2), "b": (float("nan"), np.float32(0.5)), "c": {1: np.True_}})
    assert json.loads(capsys.readouterr().out) == {"a": [0, 1], "b": [None, 0.5], "c": {"1": True}}
