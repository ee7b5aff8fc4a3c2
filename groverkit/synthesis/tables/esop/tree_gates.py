"""Turn a `ToggleTree` into gates, for the ESOP and factoring methods.

Each node of the tree makes a toggle, flips the sign for each of its cubes, runs its children, and
undoes the toggle. `lowered` takes these steps:

1. `_nodes` works out, as symbols, what each wire holds inside each node.
2. `_share_terms` writes the signs of the short cubes as angles on parities. Parities that have the
   same value share one angle, even in different nodes, so that angles may cancel.
3. `_add_long_cubes` builds two long cubes that differ in only one literal as a pair of controlled
   rotations, which is cheaper. Each other long cube becomes a Z with many controls.
4. `_gates` walks the tree and writes the gates. The angles of each node become one parity network,
   which is a circuit of CX gates with phase gates between them.

Built apart, abc and abd would take 12 two-qubit gates. Together they take 10:

>>> tree = ToggleTree.flat([Cube(0b0111, 0), Cube(0b1011, 0)])
>>> cost(lowered(tree, wires=4, clean=0, short=3, work=0))
10
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from groverkit.gates.cancel import cancelled
from groverkit.gates.gate_list import Gates, conjugated, cost
from groverkit.logic.bits import set_bits
from groverkit.synthesis.algebra.cubes import Cube
from groverkit.synthesis.algebra.phase_polynomial import Terms, cube_terms, is_clifford
from groverkit.synthesis.constructions import products
from groverkit.synthesis.constructions.long_cubes import long_cubes, negations, paired
from groverkit.synthesis.constructions.parity_networks import network
from groverkit.synthesis.tables.esop.toggle_tree import Toggle, ToggleTree

_SWEEPS = 4  # passes over all short cubes, in choosing between the angles π and -π for each
_GLOBAL = 0  # the mask of the empty parity, under which `terms` holds the global phase


@dataclass
class _Node:
    """A node of the tree: what the wires hold inside its toggle, and what is applied there.

    `values` has a symbolic *value* for each wire, which is an XOR of unknown bits held as a mask.
    Bit 0 stands for the constant 1, so it negates the value, and `value >> 1` is the value without
    its negation. The next bits stand for what each wire held at the root, and those after them for
    the product that each toggle adds.

    `terms` maps the mask of each parity of wires to its angle, in units of π.
    """

    values: list[int]
    clean: list[int]  # the wires that hold 0 here
    toggle: Toggle | None = None  # None at the root
    children: list[_Node] = field(default_factory=list)
    terms: Terms = field(default_factory=lambda: defaultdict(float))  # angles from short cubes
    cubes: list[Cube] = field(default_factory=list)  # long cubes that have no partner
    rotations: Gates = field(default_factory=list)  # the gates of the long cubes that have one

    def value(self, mask: int) -> int:
        """Return the symbolic value of the XOR of the wires in `mask`."""
        total = 0
        for wire in set_bits(mask):
            total ^= self.values[wire]
        return total


def lowered(tree: ToggleTree, wires: int, clean: int, short: int, work: float) -> Gates:
    """Return the circuit of a tree on `wires` wires and `clean` more.

    Cubes of up to `short` literals go into parity networks, whose search `work` scales.
    """
    total = wires + clean
    nodes = _nodes(tree, wires, total)
    placed = [(nodes[k], cube) for k, cube in tree.cubes]
    _share_terms([(node, cube) for node, cube in placed if cube.degree <= short])
    _add_long_cubes([(node, cube) for node, cube in placed if cube.degree > short], total)
    return cancelled(_gates(nodes[0], total, work))


def short_degree(clean: int) -> int:
    """Return the usual `short` for `lowered`, given the number of clean wires.

    A cube of four literals takes 14 two-qubit gates as a parity network, but 12 with a clean wire.
    """
    return 3 if clean else 4


def _nodes(tree: ToggleTree, wires: int, total: int) -> list[_Node]:
    """Return the tree's nodes, still without cubes. Wires from `wires` up to `total` are clean."""

    def unknown(index: int) -> int:
        return 1 << (index + 1)

    nodes = [_Node([unknown(wire) for wire in range(total)], list(range(wires, total)))]
    for k, toggle in enumerate(tree.toggles):
        parent, control = nodes[toggle.parent], toggle.control
        values = list(parent.values)
        if control.degree == 1:  # a CX adds the value of its control, which may be negated
            values[toggle.target] ^= parent.value(control.support) ^ (1 if control.negative else 0)
        else:
            values[toggle.target] ^= unknown(total + k)
        nodes.append(_Node(values, [w for w in parent.clean if w != toggle.target], toggle))
        parent.children.append(nodes[-1])
    return nodes


def _add_long_cubes(cubes: list[tuple[_Node, Cube]], total: int) -> None:
    """Add each cube to its node: to `rotations` if it has a partner, and otherwise to `cubes`.

    Partners have the same literals except for one each. The sign of each is a Z rotation by ±π of
    its own wire, controlled by the shared literals. That leaves an unwanted phase on the shared
    literals, which cancels because the two take opposite angles. `total` is the number of wires.
    """
    pairs = paired([(node.values, cube) for node, cube in cubes])
    for k, (node, cube) in enumerate(cubes):
        if k not in pairs:
            node.cubes.append(cube)
            continue
        target, partner = pairs[k]
        partner_node, _ = cubes[partner]
        # Both rotations must leave the same phase, so they must take the same form. So they order
        # their controls by value, and use a clean wire only if both have one.
        controls = sorted({*cube.wires} - {target}, key=lambda wire: node.values[wire] >> 1)
        clean = node.clean if partner_node.clean else []
        dirty = [wire for wire in range(total) if not cube.support >> wire & 1]
        angle = 1 if k < partner else -1
        # A *loose* rotation is right only up to a further phase on its controls, which cancels in
        # the pair too. That often saves gates, but the exact rotation is taken if it is cheaper.
        rotation = products.loose_rotation(controls, target, angle, clean)
        if products.rotation_cost(len(controls), len(clean), len(dirty)) < cost(rotation):
            rotation = products.rotation(controls, target, angle, clean, dirty)
        node.rotations += conjugated(negations(cube), rotation)


def _gates(node: _Node, total: int, work: float) -> Gates:
    """Return the gates of a node and its children, without its own toggle, on `total` wires."""
    gates = node.rotations + long_cubes(node.cubes, total, node.clean)
    gates += network(node.terms, work)
    toggles = [child.toggle for child in node.children if child.toggle]
    for k, (child, toggle) in enumerate(zip(node.children, toggles)):
        adjacent = (*toggles[k - 1 : k], *toggles[k + 1 : k + 2])  # before and after, if any
        neighbours = [other.control for other in adjacent if other.target == toggle.target]
        making = toggle_gates(toggle.target, toggle.control, neighbours)
        gates += conjugated(making, _gates(child, total, work))
    return gates


def toggle_gates(target: int, control: Cube, neighbours: Sequence[Cube] = ()) -> Gates:
    """Return `target ^= control` up to phases, in a form that cancels in part with `neighbours`.

    `neighbours` are the controls of the toggles of the same target just before and after this one.
    The literals that are shared with them are put first, which is what lets gates cancel.
    """
    wires = control.wires
    for other in reversed(neighbours):
        shared = control.positive & other.positive | control.negative & other.negative
        wires = [w for w in wires if shared >> w & 1] + [w for w in wires if not shared >> w & 1]
    return products.literal_toggle([(w, control.negative >> w & 1) for w in wires], target)


def _share_terms(cubes: list[tuple[_Node, Cube]]) -> None:
    """Write the sign of each cube as angles on parities, and add those to the nodes' `terms`.

    A sign flip can be built from the angle π or from -π, and each cube takes the one that cancels
    more angles of the other cubes. Parities in different nodes may hold the same value. Their
    angles are then added up and applied in just one of those nodes, called that value's *home*.
    """
    # Both are keyed by values without their negation. Angles are in units of π.
    totals: dict[int, float] = defaultdict(float)
    homes: dict[int, tuple[_Node, int]] = {}  # a node, and the mask of the parity there
    # For each cube: its node, its part of the global phase, and its angle on each value
    contributions = []
    for node, cube in sorted(cubes, key=lambda item: -item[1].degree):
        angles, global_angles = [], []
        for mask, angle in cube_terms(cube):
            value, negated = divmod(node.value(mask), 2)
            # An angle on ¬v is that angle as a global phase (mask 0), and its opposite on v.
            if negated or not mask:
                node.terms[_GLOBAL] += angle
                global_angles.append(angle)
            if mask:
                signed = -angle if negated else angle
                angles.append((value, signed))
                totals[value] += signed
                if value not in homes or mask.bit_count() == 1:  # a single wire is the best home
                    homes[value] = node, mask
        contributions.append((node, sum(global_angles), angles))

    def price(value: int, angle: float) -> int:
        """Guess the two-qubit gates that it takes to put `angle` on `value`."""
        _, mask = homes[value]
        if angle % 1 == 0 or mask.bit_count() == 1:  # one-qubit gates are enough
            return 0
        return 2 if is_clifford(angle) else 3  # a multiple of π/2 can be done by CZ gates

    # Switch a cube between π and -π, which negates all its angles, wherever that lowers the price.
    for _ in range(_SWEEPS):
        settled = True
        for k, (node, global_angle, angles) in enumerate(contributions):
            change = sum(
                price(value, totals[value] - 2 * angle) - price(value, totals[value])
                for value, angle in angles
            )
            if change < 0:
                settled = False
                for value, angle in angles:
                    totals[value] -= 2 * angle
                node.terms[_GLOBAL] -= 2 * global_angle
                contributions[k] = node, -global_angle, [(value, -angle) for value, angle in angles]
        if settled:
            break
    # Apply each total at its home, where the parity may be the negation of the value.
    for value, angle in totals.items():
        node, mask = homes[value]
        negated = node.value(mask) & 1
        node.terms[mask] += -angle if negated else angle
        node.terms[_GLOBAL] += angle if negated else 0.0
