"""How large a problem may be. Each limit is checked before the work that it guards."""

from __future__ import annotations

from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

MAX_BYTES = 32 << 20  # of a file, once it is unpacked
MAX_LINES = 2_000_000  # of a file
MAX_VARS = 1_000_000  # variables of a function
MAX_ORACLE_VARS = 200_000  # variables of a function for which an oracle is built
MAX_INTEGERS = 10_000  # vertices or colours of a graph, and variables of an OPB file
MAX_EDGES = 20_000  # of a graph
MAX_OUTPUTS = 1_024  # functions in one file or text
MAX_EXPRESSION_CHARS = 2_000_000  # of an expression, or of the text of a problem
MAX_SUBTERMS = 1_000_000  # operators of an expression, gates of a netlist, or terms of an OPB file
MAX_TITLE_LINES = 20  # how far down a file a line of prose is still skipped as a title
MAX_NESTING = 5_000  # brackets within brackets
MAX_COUNTED_OPERANDS = 256  # of AtMost, Majority and the like
MAX_PREDICATE_VARS = 22  # variables of a Python function, which is called on every input
MAX_CSV_VARS = 19  # variables of a truth table that is written as CSV
MAX_VALUES = 1 << 16  # entries in a list of values
MAX_SEARCHED_VALUES = 1 << 14  # entries in a list that is searched
MAX_DRAWN_CELLS = 10_000  # qubits times depth of a circuit that is drawn


def within(count: int, limit: int, what: str, remedy: str = "Give a smaller problem.") -> int:
    """Return `count`, or raise if there are more than `limit` of `what`."""
    if count > limit:
        number = f"{count:,}" if count < 10**18 else shown(count)
        raise GroverkitError(f"Too many {what}: {number}, and the limit is {limit:,}. {remedy}")
    return count


def few_enough_values(count: int) -> None:
    """Raise if a list that has at least `count` entries is too long for any use."""
    if count > MAX_VALUES:
        raise GroverkitError(
            f"The table has over {MAX_VALUES:,} entries. The limit is {MAX_SEARCHED_VALUES:,} for "
            f"a search, and {MAX_VALUES:,} for an oracle with several outputs. Split the table."
        )
