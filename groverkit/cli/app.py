"""The entry point of the `groverkit` command.

`build_app` makes the Typer application, to which each module in `_MODULES` adds its commands.
`main` runs it, and turns errors, warnings and Ctrl-C into plain lines and exit codes, without
tracebacks. `_root` handles the options that belong to no single command, and its docstring heads
the help.
"""

from __future__ import annotations

import atexit
import gc
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from groverkit import __version__
from groverkit.cli.output import DETAILS, tell
from groverkit.support import show_progress
from groverkit.support.errors import GroverkitError, GroverkitWarning
from groverkit.support.versions import naming_old_packages

_QUIET, _DETAILS = "--no-progress", "--details"
# In the order of the help.
_MODULES = "search synth problems compile algorithms tables theory experiments jobs pictures"


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"groverkit {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
    quiet: Annotated[bool, typer.Option(_QUIET, help="Show no progress.")] = False,
    details: Annotated[bool, typer.Option(_DETAILS, help="Print results in full.")] = False,
) -> None:
    """Grover search on Qiskit, with verified oracles of few two-qubit gates.

    Try:  groverkit search --expr "a & (b ^ c)"
    """
    DETAILS.set(details)
    if quiet:
        show_progress(False)


def build_app() -> typer.Typer:
    """Return the application, with the commands that each of `_MODULES` registers."""
    app = typer.Typer(
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,  # they print local variables, and a token may be one
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    for name in _MODULES.split():
        import_module(f"groverkit.cli.{name}").register(app)
    for command in app.registered_commands:  # left alone, the list of commands cuts them short
        command.short_help = command.callback.__doc__
    return app


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command and exit: 2 for an error that the user can mend, 130 after Ctrl-C."""
    atexit.register(gc.freeze)  # or Python spends a second collecting Qiskit on its way out
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    words = sys.argv[1:] if arguments is None else arguments
    # Typer wants these two flags before the command. Move them there, so they may stand anywhere.
    arguments = sorted(words, key=lambda word: word not in (_QUIET, _DETAILS))
    with warnings.catch_warnings():
        warnings.simplefilter("default", GroverkitWarning)
        warnings.showwarning = lambda message, *_, **__: tell(f"Warning: {message}")
        try:
            try:
                with naming_old_packages():
                    build_app()(arguments, prog_name="groverkit")
            finally:
                sys.stdout.flush()
        except GroverkitError as error:
            tell(f"Error: {error}")
            sys.exit(2)
        except MemoryError:
            tell("Error: Out of memory. Give a smaller problem, or use a larger machine.")
            sys.exit(2)
        except KeyboardInterrupt:
            sys.exit(130)
        except BrokenPipeError:
            # Python flushes once more on its way out, and would report the closed pipe then.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(1)
    sys.exit(0)
