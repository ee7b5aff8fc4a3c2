"""Inputs to try when there are too many to try them all.

On random inputs, most functions always have the same value. A circuit that does nothing would then
pass, or one that flips every sign. So a sample also holds inputs of the rarer kind, whichever that
is, and its verdict says so if none could be found.

`random_inputs` gives the plain random sample. `telling_inputs` adds *seeds* to it, which are
solutions or, if those are common, other inputs. It finds them in the function's own description or
with a SAT solver. It also adds the seeds' neighbours, one bit away, where a wrong circuit is likely
to show. `check.py` and `outputs.py` simulate these inputs.
"""

from __future__ import annotations

import random
from dataclasses import replace

import numpy as np

from groverkit.logic import BooleanFunction, Esop, Marked, TruthTable, bits, solver
from groverkit.logic.formula import Formula
from groverkit.logic.function import MAX_TABLE_VARS

_RANDOM = 1024  # uniform inputs
_SKEWED = 128  # inputs that are mostly 0 or mostly 1
_SOUGHT = 32  # inputs of one kind that a search looks for
_IN_EACH_CUBE = 4  # random inputs that satisfy each cube of an ESOP
_NEIGHBOURS = 2048  # about how many inputs one bit away from a seed are added
_FEWEST_CONFLICTS, _CONFLICTS = 1000, 100_000  # the least and the greatest budget of a SAT solver
_SOLVER_WORK = 1 << 25  # conflicts times operands


def conflicts_for(formula: Formula) -> int:
    """Return a SAT solver's budget, in conflicts (dead ends). Each is slower in a large formula."""
    size = sum(len(node.operands) for node in formula.nodes)
    return max(_FEWEST_CONFLICTS, min(_CONFLICTS, _SOLVER_WORK // (size + 1)))


def random_inputs(num_vars: int) -> list[int]:
    """Return the same random inputs every time, some nearly all 0 or all 1."""
    rng = random.Random(num_vars)
    full = (1 << num_vars) - 1
    inputs = [0, full, *(rng.getrandbits(num_vars) for _ in range(_RANDOM))]
    for k in range(_SKEWED):
        sparse = rng.getrandbits(num_vars) & rng.getrandbits(num_vars) & rng.getrandbits(num_vars)
        inputs.append(sparse ^ full if k % 2 else sparse)  # every other one is mostly 1
    return list(dict.fromkeys(inputs))


def telling_inputs(function: BooleanFunction) -> list[int]:
    """Return a sample with solutions and other inputs, if a short search finds both.

    Inputs of the rarer kind come first, then their neighbours, and last the random ones.
    """
    n, drawn = function.num_vars, random_inputs(function.num_vars)
    seeds = _solutions(function)
    tried = [*seeds, *drawn]
    every = (1 << len(tried)) - 1
    values = function.evaluate(bits.transposed(tried, n), every)
    if values == every:  # only solutions so far
        seeds = _sought(function, value=False) + seeds
    elif not values and isinstance(function, Esop):  # no solution, since the cubes cancel
        seeds = _sought(function, value=True) + seeds
    near = [x ^ 1 << i for x in seeds[: _NEIGHBOURS // n + 1] for i in range(n)]
    return list(dict.fromkeys([*seeds, *near, *drawn]))


def _solutions(function: BooleanFunction) -> list[int]:
    """Return some solutions. For an ESOP, return inputs inside its cubes, which may not be."""
    if isinstance(function, Esop):
        n, rng = function.num_vars, random.Random(function.num_vars)
        cubes = (cube for cube in function.cubes for _ in range(_IN_EACH_CUBE))
        return [_inside(cube, rng.getrandbits(n)) for cube in cubes]
    if isinstance(function, Marked | TruthTable):
        return function.solutions(_NEIGHBOURS)
    return _sought(function, value=True)


def _sought(function: BooleanFunction, value: bool) -> list[int]:
    """Return some inputs on which a function has a value, from its table or by a SAT solver."""
    if isinstance(function, Marked | TruthTable) and function.num_vars <= MAX_TABLE_VARS:
        return [int(x) for x in np.flatnonzero(function.values() == value)[:_SOUGHT]]
    formula = function.formula
    wanted = formula if value else replace(formula, root=-formula.root)
    return solver.solve(wanted, _SOUGHT, conflicts_for(formula))[0]


def contents(solutions: int, inputs: int) -> str:
    """Return what a sample holds, or which kind of input it lacks."""
    if not solutions:
        return "no solution was found to add"
    if solutions == inputs:
        return "all of them solutions: no other input was found to add"
    return f"{solutions:,} of them solutions"


def _inside(cube: tuple[int, ...], x: int) -> int:
    """Return the input x with the variables of a cube set so that the cube is true."""
    for lit in cube:
        x = x | 1 << (lit - 1) if lit > 0 else x & ~(1 << (-lit - 1))
    return x
