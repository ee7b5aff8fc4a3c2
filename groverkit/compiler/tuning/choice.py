"""Choose the search that serves a goal best on a noisy device.

In: Grover's search with some oracle, a backend and a goal. Out: the chosen search, which carries
the table of all that were compared. Compiling takes about a second, so only a few searches can be:

1. Grover's search is compiled at the length of its highest success. That shows what a gate costs.
2. From this, a model estimates Grover's other lengths and many block searches. Those are proposals.
3. The proposals with the most merit are compiled, which makes them candidates.
4. If the candidate with the most merit is no clear win over classical search, the best proposals
   that promise one are compiled too.
5. The best candidate is chosen. A win over classical search comes before any merit.

Here each two-qubit gate spoils 4% of the shots. One iteration then succeeds most often:

>>> import groverkit as gk
>>> from groverkit.hardware.backend_names import resolve_backend
>>> def survival(circuit):
...     return 0.96 ** circuit.num_nonlocal_gates()
>>> bench = Bench(resolve_backend("aer"), "aer", None, survival, lambda circuit: 1e-4)
>>> best = tuned(Grover(gk.marked(["110"])), bench, blocks=False).tuning.candidates[0]
>>> best.queries, best.two_qubit_gates, round(best.predicted, 2)
(1, 8, 0.6)

`experiments/tuning.py` calls `tuned`. A search's *merit* is its score by the goal (`goals.py`), and
a `Bench` is the backend together with its noise and its timing (`contest.py`).
"""

from __future__ import annotations

from dataclasses import replace

from groverkit.compiler.build import resolve
from groverkit.compiler.prediction import chance, is_calibrated
from groverkit.compiler.task import CompileTask
from groverkit.compiler.tuning.contest import Admission, Bench, Contest, Entrants
from groverkit.compiler.tuning.goals import Goal
from groverkit.compiler.tuning.oracles import blinded, kept
from groverkit.compiler.tuning.proposals import block_proposals, lengths
from groverkit.compiler.tuning.table import Tuned, Tuning
from groverkit.search import BlockSearch, Grover, Search
from groverkit.support.progress import progress

# How many proposals are compiled (see `Admission`). The first two rules are for block searches. As
# AND trees they compile quickly, and often come out far better than the model says, while routing
# an oracle's own gates is slow. The other two are for Grover's other lengths, whose estimates are
# nearly certain unless the oracle is rebuilt for each.
_TREES = Admission(most=6, share=0.8, optimism=0.6)
_ROUTED = Admission(most=2, share=0.8, optimism=1.0)
_REBUILT_LENGTHS = Admission(most=2, share=0.93, optimism=0.8)
_ROUTED_LENGTHS = Admission(most=1, share=0.93, optimism=1.0)


def tuned(
    plain: Grover, bench: Bench, aim: str = "success", *, keep: bool = False, blocks: bool = True
) -> Tuned:
    """Return the search with the oracle of `plain` that serves the goal called `aim` best.

    With `keep`, the oracle is never rebuilt. Without `blocks`, only Grover's length is chosen.
    """
    plain.kit.marker.known_function("Tuning")  # raises an error if the function is not known
    marker = kept(plain.kit.marker) if keep else plain.kit.marker
    count = plain.solutions
    claimed = None if plain.counted_classically else count  # a count that was given is passed on
    goal = Goal(aim, plain.items, count, chance(plain))
    device = resolve(bench.backend, bench.profile, plain.num_qubits)[1]
    if bench.survival is None and not is_calibrated(device.target):
        return Tuning(bench.name, goal).search(marker, claimed)
    # A single solution is moved to 1…1, so that the choice cannot depend on where it is.
    blind = blinded(marker) if count == 1 else marker
    with progress(f"Tuning for {bench.name}"):
        grover = bench.compiled(Grover(blind, solutions=count))
        rule = _REBUILT_LENGTHS if grover.rebuilt else _ROUTED_LENGTHS
        groups = [Entrants([[*lengths(grover)]], rule)]
        if blocks and grover.iterations and plain.num_vars > 2:
            # The proposals need a task only for its oracle and device, so any block will do.
            task = CompileTask(BlockSearch(blind, [_any_block(plain)]), device, 0)
            rule = _TREES if task.fits_block_trees and task.ancillas else _ROUTED
            groups.append(Entrants(block_proposals(task, count, grover), rule))
        tuning = Tuning(bench.name, goal, Contest(bench, goal, grover).ranking(groups))
        # Compile the choice with the real oracle, for the success that a run of it can expect.
        predicted = bench.compiled(tuning.search(marker)).predicted_success
    return replace(tuning, predicted=predicted).search(marker, claimed)


def _any_block(search: Search) -> range:
    """Return a block that the search may diffuse: input 0, or all of the integer that it is in.

    An integer whose bits can also spell invalid values must be diffused as a whole.
    """
    span = search.kit.domain.spans[0]
    return range(1 if span.size == 1 << span.width else span.width)
