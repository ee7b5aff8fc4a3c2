"""From a Boolean function to a verified oracle.

| Step | Files |
|---|---|
| The calls that users make | `build.py`, `comparison.py`, and `outputs/` for several outputs |
| Check the arguments, and state the problem | `request.py`, `dont_cares.py`, `task.py` |
| Run the methods, and pick a circuit | `method.py`, `portfolio.py`, `selection.py` |
| Verify it, or say why there is none | `checking.py`, `promise.py`, `refusal.py` |
| The result | `oracle.py`, `costed.py`, `optimality.py`, `logical.py` |
| Circuits that users bring | `custom.py`, `roles.py` |

The methods are in `tables/`, if they evaluate the function, and in `formulas/`, if they follow its
formula. `controlled_phase.py` builds the multi-controlled phase that a search's amplify stage
needs.
"""

from groverkit.synthesis.build import boolean_oracle, phase_oracle
from groverkit.synthesis.comparison import Comparison, ancilla_tradeoff, compare_methods
from groverkit.synthesis.custom import oracle_from_circuit, verify
from groverkit.synthesis.oracle import Optimality, Oracle
from groverkit.synthesis.outputs import MultiOracle, multi_oracle, permutation_oracle
from groverkit.verification.verdict import Verification

__all__ = [
    "Comparison",
    "MultiOracle",
    "Optimality",
    "Oracle",
    "Verification",
    "ancilla_tradeoff",
    "boolean_oracle",
    "compare_methods",
    "multi_oracle",
    "oracle_from_circuit",
    "permutation_oracle",
    "phase_oracle",
    "verify",
]
