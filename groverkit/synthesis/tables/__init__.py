"""The methods that evaluate the function. Each takes a `Task`, and yields exact circuits for it.

A *toggle* is t ^= g: it flips the wire t where a product g of other wires is true. Most methods
toggle some wires, apply a simpler sign, and undo the toggles.

The *portfolio* is all methods together. A method hands what is left of its problem back to them by
`task.solve`, which returns the cheapest circuit. A task's *controls* are further wires that must be
1 for the sign to flip, such as the output of a Boolean oracle.

Each file or folder is one method, and `portfolio.METHODS` lists them. These make a whole circuit:

- `minimal` looks up a stored circuit, for up to four wires.
- `peeling` builds functions of five wires that have an odd number of solutions.
- `parity/` puts a phase on each of some XORs of wires.
- `esop/` flips the sign once for each product in an XOR of products.
- `factoring/` does the same, but computes common factors of those products only once.
- `bilinear` splits the variables of a large table without pattern into two groups.
- `tweedledum` runs the methods of the library of that name.

These simplify the problem, and may hand the rest back to the portfolio:

- `controls` replaces many controls by their AND.
- `gating` moves a control onto a few inputs.
- `affine` removes variables by CX gates.
- `adders` removes variables by adding up those that the function treats alike.
- `rewriting/` searches for toggles that simplify the table step by step.
"""
