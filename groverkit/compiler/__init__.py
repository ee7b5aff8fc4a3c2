"""From a search, a backend and a profile to a native circuit and its decoder.

The steps, in order:

1. `build.py` has the call `compile`. It checks the arguments and makes a `CompileTask` (`task.py`).
2. `portfolio.py` gives that task to each of the `methods/`. They return drafts (`draft.py`), which
   they build with `networks/` or route with `routing/`.
3. `lowering/` moves the best drafts to the best qubits, and writes them in native gates.
4. `prediction.py` estimates their errors, and `last_check.py` simulates the winner.
5. The user gets a `Compiled` (`compiled.py`), with the `decoder.py` of its measured bits.

`iterations.py` and `tuning/` choose which search to compile for a noisy device.
"""

from groverkit.compiler.build import compile
from groverkit.compiler.compiled import Compiled

__all__ = ["Compiled", "compile"]
