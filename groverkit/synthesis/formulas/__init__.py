"""Synthesis methods that follow a function's formula, and never evaluate the function.

Each folder is one planner, and starts at its `method.py`: `clauses/` for CNFs, `netlists/` for
general logic, `arithmetic/` for problems over integers, `rounds/` for ciphers, and `toffolis/` for
the fewest Toffoli gates. The files beside them are shared.

| File | Job |
|---|---|
| `program` | The reversible program that the planners produce: compute, flip the sign, undo |
| `lowering` | Turns a program into gates |
| `selectors`, `selected_products` | Cheap gates that XOR a few short products onto one wire |
| `scope` | When the methods for clauses and netlists leave a task to another method |
| `outline`, `exposure` | What a circuit computes, and whether its answers can be read off that |
"""
