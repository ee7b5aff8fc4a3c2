"""Oracles with several outputs, and the lookup circuits of tables.

- `build` has the call `multi_oracle`. It hands a `request` to the methods in `formulas`, `single`,
  `tree` and `rotations`, and returns the record that `oracle` defines.
- `in_place` has the call `permutation_oracle`, whose circuits come from `permutations` and
  `additions`.
- `lookup` loads an entry of a table, so that the table can be searched. `conditions` reads what is
  sought, and `comparator` builds the test for it.
"""

from groverkit.synthesis.outputs.build import multi_oracle
from groverkit.synthesis.outputs.in_place import permutation_oracle
from groverkit.synthesis.outputs.oracle import MultiOracle

__all__ = ["MultiOracle", "multi_oracle", "permutation_oracle"]
