"""A profile: one kind of hardware, and how freely the compiler may rewrite a search for it.

A `Profile` is a checked, immutable set of settings that the compiler reads. `Profile.load` takes
the name of a built-in one, from `transpile_profiles/`, or a user's TOML file. A file states its
`version`, and may name a built-in profile that it `extends` with a few changes. pydantic checks the
settings, and `_fault` puts its complaints into plain words.

>>> Profile(name="mine", connectivity="line").replace(two_qubit_gates=["rzz"]).any_angle
True
"""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache
from importlib.resources import files
from typing import Annotated, Any, Literal

import rustworkx as rx
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    StrictBool,
    StrictInt,
    StrictStr,
    ValidationError,
    model_validator,
)

from groverkit.support.checks import one_of, shown
from groverkit.support.errors import GroverkitError
from groverkit.support.files import as_path
from groverkit.support.summary import Summarised, Summary

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

VERSION = 1
MAX_FILE_BYTES = 1_000_000
FIXED_GATES = ("cz", "ecr", "cx")  # two-qubit gates that take no angle
ANGLE_GATES = ("rzz", "rxx")  # two-qubit gates that turn by any angle
# Sets of one-qubit gates, each of which can make every rotation.
UNIVERSAL_SETS = ({"rz", "sx"}, {"rz", "rx"}, {"rz", "ry"}, {"rx", "ry"}, {"r"}, {"u"}, {"u3"})

_Qubit = Annotated[StrictInt, Field(ge=0, lt=10_000)]


class Profile(BaseModel, Summarised):
    """The connectivity and gates of a kind of hardware, and the rewrites allowed on it.

    A device keeps its own couplers; `connectivity` shapes a simulator that has none. With
    `frames=False` each stage stands alone between barriers, and the measured bits are the
    variables themselves. `spare_qubits` is how many qubits beyond the search's own may serve as
    ancillas.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    version: Literal[1] = 1
    name: Annotated[StrictStr, Field(min_length=1, max_length=80)]
    description: StrictStr = ""
    connectivity: Literal["all-to-all", "heavy-hex", "square", "line", "custom"] = "all-to-all"
    couplers: tuple[tuple[_Qubit, _Qubit], ...] = ()
    two_qubit_gates: tuple[Literal["cx", "cz", "ecr", "rzz", "rxx"], ...] = ("cx",)
    one_qubit_gates: tuple[
        Literal["rz", "sx", "x", "rx", "ry", "r", "u", "u1", "u2", "u3"], ...
    ] = ("rz", "sx", "x")
    frames: StrictBool = True
    spare_qubits: Annotated[StrictInt, Field(ge=0, le=64)] = 2

    def __init__(self, **settings: Any) -> None:
        try:
            super().__init__(**settings)
        except ValidationError as error:
            faults = "; ".join(map(_fault, error.errors()[:4]))
            raise GroverkitError(f"The profile is not valid: {faults}.") from None

    @model_validator(mode="after")
    def _consistent(self) -> Profile:
        if not self.two_qubit_gates:
            raise ValueError('two_qubit_gates is empty: list one, such as "cz"')
        if not any(needed <= set(self.one_qubit_gates) for needed in UNIVERSAL_SETS):
            sets = ", ".join(" + ".join(sorted(needed)) for needed in UNIVERSAL_SETS)
            raise ValueError(f"one_qubit_gates cannot make every rotation: include one of {sets}")
        if (self.connectivity == "custom") != bool(self.couplers):
            raise ValueError('connectivity = "custom" and a list of couplers go together')
        if self.couplers:
            graph = rx.PyGraph()
            graph.extend_from_edge_list(list(self.couplers))
            if any(a == b for a, b in self.couplers) or not rx.is_connected(graph):
                raise ValueError("couplers must join distinct qubits 0, 1, 2, … into one piece")
        return self

    @classmethod
    def load(cls, source: Profile | str | os.PathLike[str]) -> Profile:
        """Return the built-in profile of this name, or the one in this TOML file."""
        if isinstance(source, Profile):
            return source
        if not isinstance(source, str | os.PathLike):
            raise GroverkitError(
                f"profile must be a name, a TOML file or a Profile, not {shown(source)}."
            )
        if isinstance(source, str) and source in _built_in():
            return _built_in()[source]
        path = as_path(source)
        # A bare word that names no file is taken for a mistyped name, and `one_of` raises.
        if not os.path.exists(path) and not path.suffix and len(path.parts) == 1:
            one_of("profile", str(source), _built_in())
        try:
            if not path.is_file() or path.stat().st_size > MAX_FILE_BYTES:
                raise GroverkitError("Expected a TOML file of at most 1 MB. Check the name.")
            data = path.read_bytes()
            # Some Windows tools write UTF-16, which starts with one of these byte order marks.
            encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
            return _from_toml(data.decode(encoding), path.stem[:80])
        except (OSError, UnicodeError, RecursionError, tomllib.TOMLDecodeError) as error:
            raise GroverkitError(f"{path}: cannot be read as UTF-8 TOML: {error}.") from None
        except GroverkitError as error:
            raise GroverkitError(f"{path}: {error}") from None

    def replace(self, **settings: Any) -> Profile:
        """Return this profile with some settings changed, as in `replace(frames=False)`."""
        return Profile(**{**self.model_dump(), **settings})

    @property
    def any_angle(self) -> bool:
        """Whether one two-qubit gate can turn by any angle."""
        return any(gate in ANGLE_GATES for gate in self.two_qubit_gates)

    @property
    def is_ion(self) -> bool:
        """Whether circuits are lowered to R(θ, φ) and XX(χ)."""
        return self.two_qubit_gates == ("rxx",) and "r" in self.one_qubit_gates

    def summary(self) -> Summary:
        facts = (
            ("Connectivity", self.connectivity),
            ("Two-qubit gates", ", ".join(self.two_qubit_gates)),
            ("One-qubit gates", ", ".join(self.one_qubit_gates)),
            ("Stages", "joined by frames" if self.frames else "strictly separate"),
            ("Spare qubits", str(self.spare_qubits)),
        )
        notes = (self.description,) if self.description else ()
        return Summary(f"Profile {self.name}", facts, notes=notes)

    def __str__(self) -> str:
        return self.summary().text()


def profiles() -> dict[str, Profile]:
    """Return the built-in profiles by name."""
    return dict(_built_in())


@cache
def _built_in() -> dict[str, Profile]:
    """Return the profiles that ship with groverkit, by name. They are read once."""
    entries = sorted(files("groverkit.transpile_profiles").iterdir(), key=lambda entry: entry.name)
    found = (_from_toml(e.read_text("utf-8"), e.name) for e in entries if e.name.endswith(".toml"))
    return {profile.name: profile for profile in found}


def _from_toml(text: str, default_name: str) -> Profile:
    """Return the profile in a TOML text. It is called `default_name` unless it names itself."""
    settings = {"name": default_name, **tomllib.loads(text)}
    if "version" not in settings:
        raise GroverkitError(f"A profile states its format. Add the line: version = {VERSION}")
    if settings["version"] != VERSION:
        raise GroverkitError(
            f"The profile has version {shown(settings['version'])}, and this groverkit reads "
            f"version {VERSION}. Upgrade groverkit, or correct the version."
        )
    for key in settings.keys() - {"extends", *Profile.model_fields}:
        raise GroverkitError(f"The profile is not valid: {_unknown(key)}.")
    if "extends" in settings:
        base = one_of("profile to extend", settings.pop("extends"), _built_in())
        return _built_in()[base].replace(**{"description": "", **settings})
    return Profile(**settings)


def _unknown(key: str) -> str:
    """Say that there is no setting of this name, and suggest the nearest."""
    near = get_close_matches(key, Profile.model_fields, n=1)
    hint = f"write {near[0]!r}" if near else f"choose from {', '.join(Profile.model_fields)}"
    return f"there is no setting {shown(key)}; {hint}"


def _fault(error: Mapping[str, Any]) -> str:
    """Return one of pydantic's validation errors in the words of a profile file."""
    if not error["loc"]:
        return str(error["msg"]).removeprefix("Value error, ")
    key = str(error["loc"][0])
    if error["type"] == "extra_forbidden":
        return _unknown(key)
    if error["type"] == "missing":
        return f"{key} is missing or incomplete"
    wanted = str(error["msg"]).replace("Input should", "it should").replace("tuple", "list")
    return f"{key} has {shown(error['input'])}, but {wanted[0].lower()}{wanted[1:]}"
