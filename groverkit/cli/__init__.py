"""The `groverkit` command line, built on Typer.

A command only reads its options, calls the library and prints the result. It imports the library
inside its own body, so that `--help` does not wait for Qiskit.

| Files | Job |
|---|---|
| `app` | The entry point, which gathers the commands and reports errors |
| `options`, `running_options`, `netlist_options`, `groups` | Options that commands share |
| `output`, `columns`, `results` | Printing tables, JSON and results |
| All others | Commands. Each file adds its own to the application in `register`. |
"""

from groverkit.cli.app import main

__all__ = ["main"]
