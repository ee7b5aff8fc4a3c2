"""The options that say what the problem is and how to build its oracle.

An alias such as `Seed` declares one option, and a command uses it as the type of a parameter. The
dataclasses `Problem` and `Synthesis` declare a group of options each, one for each field, which a
command takes as one parameter by way of `groups.grouped`. Their methods act on the options:

    function, given = problem.read()
    oracle = synthesis.oracle(given)

`given` is the function again, unless the user named a file with a quantum circuit. It is then the
`Oracle` of that circuit, which is used as it is.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from groverkit.cli.netlist_options import netlist_problem
from groverkit.support.errors import GroverkitError

if TYPE_CHECKING:
    from groverkit.logic import BooleanFunction
    from groverkit.synthesis import Oracle

    Given = BooleanFunction | Oracle


def option(flag: str, metavar: str | None, text: str) -> Any:
    """Return a Typer option. `metavar` stands for its value in the help; None for a switch."""
    return Option(flag, metavar=metavar, help=text)


Ancillas = Annotated[int | None, option("--ancillas", "N", "Use at most N ancillas.")]
Effort = Annotated[
    str, option("--effort", "fast|default|max", "How hard to look for a cheap oracle.")
]
Fix = Annotated[
    list[str] | None,
    option("--fix", "WORD=VALUE", "Fix an input of a netlist, or narrow it, as in key=0..255."),
]
HighestFirst = Annotated[
    bool, option("--highest-first", None, "A netlist's words start with their highest bit.")
]
Json = Annotated[bool, option("--json", None, "Print one JSON object and nothing else.")]
ProblemText = Annotated[
    str | None, option("--problem", "TEXT", "Over integers, such as 'p, q in 2..17; p*q == 91'.")
]
Seed = Annotated[int | None, option("--seed", "S", "Seed, for a repeatable result.")]


@dataclass(frozen=True)
class Problem:
    """A Boolean function as the command line gives it."""

    file: Annotated[
        str | None,
        Argument(metavar="PROBLEM", help="A file, or a name from 'groverkit catalogue'."),
    ] = None
    marked: Annotated[
        str | None, option("--marked", "STATES", "Solutions such as 011,101; variable 0 rightmost.")
    ] = None
    table: Annotated[
        str | None, option("--table", "BITS", "A truth table such as 0001 (f(0) first) or 0x8.")
    ] = None
    expr: Annotated[str | None, option("--expr", "TEXT", "An expression such as 'a & ~b'.")] = None
    esop: Annotated[str | None, option("--esop", "TEXT", "An ESOP such as 'a&b ^ c'.")] = None
    text: ProblemText = None
    colours: Annotated[
        int | None, option("--colours", "K", "The number of colours, for a DIMACS graph.")
    ] = None
    output: Annotated[
        str | None,
        option("--output", "NAME", "Which output of the file or circuit, by name or index."),
    ] = None
    inputs: Annotated[
        str | None, option("--inputs", "QUBITS", "A circuit's inputs: registers, or as 0-2,5.")
    ] = None
    num_vars: Annotated[
        int | None, option("--num-vars", "N", "Number of variables, for states given as numbers.")
    ] = None
    variables: Annotated[
        str | None, option("--variables", "NAMES", "Names in qubit order, such as a,b,c.")
    ] = None
    format: Annotated[
        str | None,
        option("--format", "NAME", "Such as dimacs, pla or csv, if the file does not show it."),
    ] = None
    encoding: Annotated[
        str | None, option("--encoding", "NAME", "The file's code page, such as cp1251.")
    ] = None
    fix: Fix = None
    equals: Annotated[
        list[str] | None,
        option("--equals", "[WORD=]VALUE", "Seek the inputs with which a netlist gives this."),
    ] = None
    highest_first: HighestFirst = False

    def read(
        self, kind: str = "phase", solutions: int | None = None
    ) -> tuple[BooleanFunction, Given]:
        """Return the function, and what to search with: the same, or the oracle in a circuit file.

        `kind` and `solutions` settle how a circuit is read, where that is in doubt.
        """
        from groverkit.formats.readers.circuit_file import is_circuit_file

        self._check()
        if self.file is None or self.format or self._as_netlist or not is_circuit_file(self.file):
            if self.inputs is not None:
                raise GroverkitError("--inputs names qubits of a circuit's file. Leave it out.")
            function = self._function()
            return function, function
        from groverkit.search.marker import oracle_from_file

        roles = {"inputs": self.inputs, "output": self.output, "num_vars": self.num_vars}
        # The default kind may not be the user's choice, so it leaves the circuit to decide.
        chosen = None if kind == Synthesis.kind else kind
        oracle = oracle_from_file(self.file, kind=chosen, solutions=solutions, **roles)
        return oracle.function, oracle

    def function(self) -> BooleanFunction:
        """Read the problem. A circuit stands for the function that it computes."""
        return self.read()[0]

    @property
    def _as_netlist(self) -> bool:
        return bool(self.fix or self.equals or self.highest_first)

    def _function(self) -> BooleanFunction:
        """Read the function from whichever option gives it. `_check` has seen that one does."""
        from groverkit import formats

        if self.marked is not None:
            return formats.marked(self._states(), self.num_vars, variables=self.variables)
        if self.table is not None:
            return formats.truth_table(self.table, self.num_vars, variables=self.variables)
        if self.esop is not None:
            return formats.esop(self.esop, self.num_vars, variables=self.variables)
        function: BooleanFunction
        if self.text is not None:
            function = formats.problem(self.text)
        elif self.file is None:
            function = formats.expression(self.expr, variables=self.variables)
        elif self._as_netlist:
            reading = {"format": self.format, "encoding": self.encoding}
            netlist = formats.netlist(self.file, highest_first=self.highest_first, **reading)
            function = netlist_problem(netlist, self.fix or (), self.equals or ())
        else:
            function = formats.load(
                self.file,
                output=self.output,
                format=self.format,
                encoding=self.encoding,
                colours=self.colours,
            )
        if self.num_vars not in (None, function.num_vars):
            raise GroverkitError(
                f"The problem has {function.num_vars} variables, not {self.num_vars}. "
                "Leave --num-vars out."
            )
        return function

    def _check(self) -> None:
        """Raise unless exactly one problem is given, with only options that apply to it."""
        given = (self.file, self.marked, self.table, self.expr, self.esop, self.text)
        if sum(value is not None for value in given) != 1:
            raise GroverkitError(
                "Give one problem: a file, a name from 'groverkit catalogue', --marked 011,101, "
                "--table 00010100, --expr 'a & b', --esop 'a&b ^ c' or "
                "--problem 'p, q in 2..17; p*q == 91'."
            )
        if self._as_netlist and (self.file is None or self.output or self.colours):
            raise GroverkitError(
                "--fix, --equals and --highest-first go with the file of a netlist, and without "
                "--output. To set one output, write --equals NAME=1."
            )
        if self.file is None and self.output is not None:
            raise GroverkitError("--output picks a column of a file. To write a file, use -o.")
        if self.file is None and (self.format or self.encoding):
            raise GroverkitError("--format and --encoding describe a file. Leave them out.")
        if self.file is None and self.colours is not None:
            raise GroverkitError("--colours goes with the file of a graph. Leave it out.")
        if self.text is not None and self.variables is not None:
            raise GroverkitError("--problem declares its own integers. Leave --variables out.")
        if self.file is not None and self.variables is not None:
            raise GroverkitError("A file names its own variables. Leave --variables out.")

    def _states(self) -> list[str] | list[int]:
        """Return the states of `--marked`: as bit strings, or as numbers if they look decimal.

        "011,101" is bits, and "3,5" is numbers. A lone 0 or 1 is a number too, unless there is just
        one variable. Numbers do not show how many variables there are, so they need `--num-vars` or
        `--variables`.
        """
        words = re.findall(r"[^\s,;]+", self.marked or "")
        decimal = all(re.fullmatch(r"0|[1-9][0-9]{0,999}", word) for word in words)
        digit_above_one = any(word.strip("01") for word in words)
        lone_digit = self.num_vars != 1 and any(len(word) == 1 for word in words)
        if decimal and (digit_above_one or lone_digit):
            if self.num_vars is not None or self.variables is not None:
                return [int(word) for word in words]
            if digit_above_one:
                raise GroverkitError("States given as numbers need --num-vars. Give it.")
        return words


@dataclass(frozen=True)
class Synthesis:
    """How to build the oracle."""

    kind: Annotated[str, option("--kind", "phase|boolean", "The kind of oracle.")] = "phase"
    ancillas: Ancillas = None
    structural: Annotated[
        bool, option("--structural", None, "Build from the formula alone, never solving it.")
    ] = False
    effort: Effort = "default"
    method: Annotated[str | None, option("--method", "NAME", "Use one synthesizer alone.")] = None
    seed: Seed = None
    dont_cares: Annotated[
        bool, option("--dont-cares", None, "Let don't-care rows be marked where that saves gates.")
    ] = False
    cost: Annotated[
        str, option("--cost", "two-qubit|toffoli", "What the oracle should have fewest of.")
    ] = "two-qubit"

    def keywords(self) -> dict[str, Any]:
        """Return the options but `kind`, as `phase_oracle` takes them."""
        shared = {name: value for name, value in vars(self).items() if name != "kind"}
        return {**shared, "seed": self.seed or 0}

    def oracle(self, given: Given) -> Oracle:
        """Synthesise the oracle of a function."""
        from groverkit.logic import BooleanFunction
        from groverkit.search.marker import synthesise

        if not isinstance(given, BooleanFunction):
            return self._kept(given)
        return synthesise(given, self.kind, **self.keywords())

    def oracle_on(
        self, given: Given, backend: Any, profile: Any, shots: int | None = None, **run: Any
    ) -> Oracle:
        """Synthesise an oracle that the backend has the qubits for.

        If `shots` is given, a run that would be too large to simulate is refused before the
        synthesis starts. `run` holds the `noise` and `iterations` of that run.
        """
        from groverkit.execution.oracle_sizing import check_simulable, fitted_oracle
        from groverkit.logic import BooleanFunction

        if not isinstance(given, BooleanFunction):
            return self._kept(given)
        options = {"kind": self.kind, **self.keywords()}
        if shots is not None:
            check_simulable(given, backend, shots, synthesis=options, **run)
        return fitted_oracle(given, backend, profile=profile, **options)

    def _kept(self, oracle: Oracle) -> Oracle:
        """Return the oracle of a circuit file unchanged, and refuse options that would alter it."""
        for name, value in vars(self).items():
            if name not in ("kind", "seed") and value != getattr(Synthesis, name):
                raise GroverkitError(
                    f"The circuit in a file runs as it is, so leave --{name.replace('_', '-')} "
                    "out. 'groverkit synth' builds a new oracle of the same function."
                )
        return oracle
