"""The rewriting method: a beam search for reversible gates that make a truth table simple.

From the method down to the search:

- `method` decides which searches are worth running, and yields the circuits.
- `restarts` runs many searches for one table. `degrees` runs one for a table without pattern.
- `search` is one beam search. `beams` holds its arrays, in the layout that `states` defines.
- `simplicity` is the measure that guides it, and `moves` lists what it may do to a table.
- `scoring` and `advancing` are its two kernels: one scores moves, and the other makes the best.

From what a search found back to gates:

- `steps` defines the steps that a search returns.
- `reuse` gives their products real ancillas, and `lowering` turns them into gates.
- `handover` has the other methods finish a table that the search has only made simpler.
"""
