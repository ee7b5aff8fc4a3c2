"""The method "tree" for several outputs: one decision tree on the inputs, which all outputs share.

In go the truth tables of the outputs, and out comes a circuit for the sign (-1)^(b·f(x)), where b
is the output wires. `build.py` and `lookup.py` put Hadamards around it to write f(x) onto them.

Each node splits the function on one variable x. With f0 and f1 for its halves where x is 0 and 1, f
is ¬x·f0 ⊕ x·f1 (Shannon's expansion), or f0 ⊕ x·(f0 ⊕ f1), or f1 ⊕ ¬x·(f0 ⊕ f1) (Davio's two). The
literals on the way down to a node are its *controls*. A node may *gather* them: it computes their
AND on a clean wire, which is then the only control below it. At a leaf the function is a constant,
and each output wire whose bit is 1 gets a Z under the controls.

With Shannon expansions alone this is unary iteration (Babbush et al., arXiv:1805.03662). Where
ancillas run out, the leaves are the cubes of an ESOP that the outputs share. The steps are:

1. `_Tree.plan` estimates the two-qubit gates, or *price*, of each choice at each subfunction.
2. `_Tree.walk` follows the cheapest choices, and yields the gates of the ANDs and the leaves.
3. `recoded` finds CX gates between the output wires after which the leaves act on fewer of them.
4. `_leaf` builds the gates of each leaf.

For the outputs a·b·c and a·b·¬c, one Toffoli gate puts a·b on a clean wire, and a second one puts
its product with c on another. That serves the first output. One CX turns it into a·b·¬c, for the
second.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from groverkit.gates.cancel import cancelled
from groverkit.gates.gate_list import Gates, conjugated, cx, cz, inverse, p, x
from groverkit.logic.bits import set_bits, transposed
from groverkit.synthesis.constructions import products
from groverkit.synthesis.method import Method, gates_only
from groverkit.synthesis.outputs.request import MultiRequest, recoded

_NODES = 20_000  # subfunctions priced at default effort
# The price of computing and undoing an AND of two controls. It takes 6 two-qubit gates alone, but 4
# next to another AND under the same control.
_AND = 5


class _Literal(NamedTuple):
    """A wire, and 1 if it is negated."""

    wire: int
    negated: int


class _Branch(NamedTuple):
    """A child of a node: its subfunction, and the control that it gains.

    `negated` is 0 if that is the node's variable, 1 if it is its negation, and None if it gains
    none.
    """

    function: int
    negated: int | None


class _Leaf(NamedTuple):
    """A Z on each output whose bit is set in `mask`, where all `controls` are true.

    `clean` lists the wires that are still |0> at this point of the circuit.
    """

    controls: tuple[_Literal, ...]
    mask: int
    clean: Sequence[int]


class _Plan(NamedTuple):
    """The price of a node with all below it, and what the node does.

    It gathers its controls if `gather` is set, or splits on `variable` into `branches`. With
    neither, it is a leaf.
    """

    price: int
    gather: bool = False
    variable: int = -1
    branches: tuple[_Branch, ...] = ()


def synthesise(request: MultiRequest) -> Iterator[Gates]:
    """Yield the circuit of the cheapest tree, unless it is far dearer than `request.bound`."""
    if not request.tables:
        return
    n, wires, task = request.num_vars, request.output_wires, request.task
    # Pack the values f(0), f(1), ... into one integer, with f(0) in the lowest bits.
    values = transposed(request.tables, 1 << n)
    packed = int("".join(f"{value:0{len(wires)}b}" for value in reversed(values)), 2)
    tree = _Tree(n, len(wires), _NODES * task.work)
    # A price is only an estimate, and cancellation lowers it, so give up only by a wide margin.
    if tree.plan(packed, (1 << n) - 1, 0, task.clean).price > 1.5 * request.bound + 16:
        return
    parts = list(tree.walk(packed, (1 << n) - 1, (), task.clean_wires))
    masks = [part.mask for part in parts if isinstance(part, _Leaf) and part.controls]
    # For each output, list the leaves that act on it. XOR outputs so that these lists get shorter.
    change = recoded(transposed(masks, len(wires)), wires, int.bit_count)[1]
    gates = Gates()
    for part in parts:
        gates += _leaf(part, wires, change) if isinstance(part, _Leaf) else part
    yield cancelled(conjugated(change, gates))


class _Tree:
    """The cheapest plans for subfunctions of n inputs and `width` outputs.

    A function `f` is one integer, made of fields of `width` bits. Field number x holds its value at
    x. `left` is the mask of the variables that have not been expanded yet, and the fields in which
    an expanded variable is 1 are kept at 0. About `nodes` subfunctions may be priced.
    """

    def __init__(self, n: int, width: int, nodes: float) -> None:
        self._width = width
        # `_low[i]` masks the fields in which variable i is 0.
        self._low = [
            int(("0" * (width << i) + "1" * (width << i)) * (1 << (n - 1 - i)), 2) for i in range(n)
        ]
        # The search is widest near the leaves. With at most `_expanded` variables left it prices
        # all three expansions, and with at most `_ordered` left it also tries each variable. A
        # level multiplies the subfunctions by about 2, 3 or 4, as it does neither, one or both.
        depths = [(min(k, n), max(0, k - n)) for k in range(2 * n + 1)]
        affordable = [
            (expanded, ordered)
            for expanded, ordered in depths
            if 2 ** (n - expanded) * 3 ** (expanded - ordered) * 4**ordered <= nodes
        ]
        self._expanded, self._ordered = max([(min(n, 2), 0), *affordable])
        self._plan = cache(self._cheapest)

    def plan(self, f: int, left: int, controls: int, clean: int) -> _Plan:
        """Return the cheapest plan for `f`, given the numbers of its controls and clean wires.

        Clean wires beyond those that it could use are not counted, so that more calls hit the
        cache.
        """
        return self._plan(f, left, controls, min(clean, left.bit_count() + 1))

    def _cheapest(self, f: int, left: int, controls: int, clean: int) -> _Plan:
        """Do the work of `plan`: price gathering, and either the leaf or each expansion."""
        if not f:
            return _Plan(0)
        plans = []
        if controls > 1 and clean:
            price = _AND if controls == 2 else 2 * products.toggle_cost(controls)
            plans.append(_Plan(price + self.plan(f, left, 1, clean - 1).price, gather=True))
        if not left:
            # A leaf. Its first output takes a controlled Z, and each other one at most 2 gates
            # more.
            sign = products.sign_cost(controls + 1, min(clean, 1), int(self._width > 1))
            each = min(2, sign)
            return min([*plans, _Plan(sign + each * (f.bit_count() - 1))])
        # With a clean wire for every level below, gather without pricing anything else.
        if plans and clean > left.bit_count():
            return plans[0]
        for variable, branches in self._expansions(f, left):
            rest = left ^ 1 << variable
            below = [
                self.plan(child, rest, controls + (negated is not None), clean)
                for child, negated in branches
            ]
            price = sum(plan.price for plan in below)
            # If both halves of a Shannon expansion gather, one CX replaces the second AND.
            if controls == 1 and branches[0].negated is not None and all(b.gather for b in below):
                price -= _AND - 1
            plans.append(_Plan(price, False, variable, branches))
        return min(plans, key=lambda plan: plan.price)

    def _expansions(self, f: int, left: int) -> list[tuple[int, tuple[_Branch, ...]]]:
        """Return the ways to split a function that are worth pricing, as (variable, branches)."""
        found: list[tuple[int, tuple[_Branch, ...]]] = []
        for i in set_bits(left) if left.bit_count() <= self._ordered else [left.bit_length() - 1]:
            low, high = f & self._low[i], f >> (self._width << i) & self._low[i]
            if low == high:  # the function does not depend on this variable
                return [(i, (_Branch(low, None),))]
            # Shannon's expansion, and then Davio's two.
            found.append((i, (_Branch(low, 1), _Branch(high, 0))))
            found.append((i, (_Branch(low, None), _Branch(low ^ high, 0))))
            found.append((i, (_Branch(high, None), _Branch(low ^ high, 1))))
        if left.bit_count() > self._expanded:
            # Too far from the leaves to price them all: take the one that leaves the fewest ones.
            return [min(found, key=lambda option: sum(g.bit_count() for g, _ in option[1]))]
        return found

    def walk(
        self, f: int, left: int, controls: tuple[_Literal, ...], clean: Sequence[int]
    ) -> Iterator[Gates | _Leaf]:
        """Yield, in the order of the circuit, the leaves and the gates that make and undo ANDs."""
        plan = self.plan(f, left, len(controls), len(clean))
        if plan.gather:
            toggle = products.literal_toggle(controls, clean[0])
            yield toggle
            yield from self.walk(f, left, (_Literal(clean[0], 0),), clean[1:])
            yield inverse(toggle)
        elif plan.branches:
            yield from self._branches(plan, left ^ 1 << plan.variable, controls, clean)
        elif f:
            yield _Leaf(controls, f, clean)

    def _branches(
        self, plan: _Plan, rest: int, controls: tuple[_Literal, ...], clean: Sequence[int]
    ) -> Iterator[Gates | _Leaf]:
        """Walk the children of a node that splits. `rest` masks the variables left below it."""
        shannon = len(controls) == 1 and plan.branches[0].negated is not None
        if shannon and all(self.plan(g, rest, 2, len(clean)).gather for g, _ in plan.branches):
            # With the control c and the variable x, one CX turns c & ~x into c & x. The two toggles
            # differ, so they leave a sign where c is true, which the Z beside that CX cancels.
            (low, _), (high, _) = plan.branches
            yield products.literal_toggle([*controls, (plan.variable, 1)], clean[0])
            yield from self.walk(low, rest, (_Literal(clean[0], 0),), clean[1:])
            ((wire, negation),) = controls
            yield conjugated([x(wire)] * negation, [cx(wire, clean[0]), p(wire, 1)])
            yield from self.walk(high, rest, (_Literal(clean[0], 0),), clean[1:])
            yield inverse(products.literal_toggle([*controls, (plan.variable, 0)], clean[0]))
            return
        for g, negated in plan.branches:
            literal = () if negated is None else (_Literal(plan.variable, negated),)
            yield from self.walk(g, rest, controls + literal, clean)


def _leaf(leaf: _Leaf, outputs: range, change: Gates) -> Gates:
    """Return the gates of a leaf, on outputs that the CX gates `change` have recoded."""
    # Find the wires whose XOR, after `change`, is that of the outputs in the mask.
    mask = leaf.mask << outputs.start
    for gate in change:
        mask ^= (mask >> gate.target & 1) << gate.control
    targets, wires = list(set_bits(mask)), [wire for wire, _ in leaf.controls]
    if len(wires) < 2:
        gates = [cz(wires[0], target) if wires else p(target, 1) for target in targets]
    else:
        # XOR all targets onto the first, so that one Z with many controls serves them all.
        busy = [*wires, targets[0]]
        dirty = [wire for wire in range(outputs.stop) if wire not in busy]
        parity = [cx(target, targets[0]) for target in targets[1:]]
        gates = conjugated(parity, products.controlled_phase(busy, 1, leaf.clean, dirty))
    return conjugated([x(wire) for wire, negated in leaf.controls if negated], gates)


METHOD = Method("tree", gates_only(synthesise))
