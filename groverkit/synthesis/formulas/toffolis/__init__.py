"""Oracles with few Toffoli gates, for machines with error correction.

There, CX gates are nearly free, and an AND is erased by a measurement in place of a second Toffoli
(Gidney, arXiv:1709.06648). So an oracle costs as many Toffolis as its function takes ANDs.

| Step | Gives | Files |
|---|---|---|
| Regroup the problem | A `Recipe` | `planning`, with `adders`, `cubes`, `cuts`, `tables` |
| Follow it, checking each choice | The sign, as ANDs of XORs | `recipes`, `statements` |
| Take the last ANDs into the sign flip | `Network`s | `network`, `ordering` |
| Choose what to erase early, to fit a cap | `Block`s | `blocks`, `lifetimes` |
| Choose what each wire holds | A reversible `Program` | `placement`, `wires` |
| Write the gates | The measured and the unitary circuit | `lowering` |
| Prove | That a circuit gives the recipe's sign | `groverkit.verification.measured` |

`method` takes these steps for each recipe and keeps the cheapest. `oracles` makes that an `Oracle`.
`verifying` checks a measured circuit that comes without its recipe.

The words of this folder, most of which come from `verification/measured/`:

- A *signal* is the constant 1, an input or one AND. Signals are numbered as they are made.
- A `Bit` is an XOR of signals, and its *newest signal* is the one with the highest number.
- The *operands* of an AND are the two bits that it multiplies.
- A `Gadget` is a small network of ANDs and XORs that is known by its truth tables.
- The *sign* is the bit that is 1 on the solutions.
- A `Recipe` is one way to write the function as ANDs and XORs.
- A `Network` is the result of following it: the ANDs that need a wire, and the sign made of them.
- A `Block` is a run of ANDs of which only a few XORs stay on wires. The rest are erased early.

The docstrings write XOR as + and AND as a product, so ab + c is (a AND b) XOR c.
"""
