"""The proof that a circuit is the oracle of a graph of terms. It takes no solver and no sample.

`Derivation.proves` in `../method.py` runs it. The planner went from the problem's integer terms to
a *statement* about sums of bits, from there to a *network* of majorities and ANDs, called *cells*,
and from there to gates. The gates come in *blocks*, each of which computes conditions, flips the
sign and undoes its work. The planner's records only tell the proof where to look: every claim in
them is checked, in about linear time. From the circuit back to the problem:

1. `fusing`: the Qiskit circuit is the same unitary as the plan's gates.
2. `wiring`: a block's gates compute its network's cells, test their conditions, and undo all.
3. `algebra`, `conjunctions`: those conditions hold just where the statement's do.
4. `whole`: the blocks fit together.
5. `terms`: the statement holds just where the terms do. It leans on `bits`, `tables`, `node_bounds`
   and the integers of `forms`.

`local` has the small tools that these share.
"""
