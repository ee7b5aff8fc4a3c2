"""What the wires hold while a program is written, and the steps that change it.

`placement.py` writes a program for few Toffolis through one `Wires`. Signals are numbered: the
constant 1, the inputs, then the ANDs. A `Bit` is an XOR of signals, held as a mask of them, and its
*newest* signal is the highest. The *operands* of an AND are the two bits that it multiplies. We
write XOR as + and AND as a product.

Each wire holds a bit, and no two of these have the same newest signal. So any other bit can be
written as an XOR of wires, its *form*, by cancelling its newest signal again and again. A bit that
is spread over many wires can be *gathered* onto one of them by CX gates and left there for a while,
since the next operands tend to be made of the same XORs.

Here a + b + c is gathered onto wire 2, the wire of c. After that, a + c is the XOR of the wires 1
and 2:

>>> algebra = Algebra(3)
>>> a, b, c = algebra.inputs
>>> wires = Wires(algebra, 3)
>>> wires.gather([a ^ b ^ c], longest=0)
>>> wires.steps[0][:2], sorted(wires.form(a ^ b ^ c)), sorted(wires.form(a ^ c))
((2, ((1,), (2,))), [2], [1, 2])
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from groverkit.logic.bits import set_bits
from groverkit.synthesis.formulas.program import InPlace, Product, Step
from groverkit.verification.measured.algebra import Algebra, Bit

Form = frozenset[int]
"""The XOR of some wires. `_NOT` among them negates it."""

_NOT = -1
_NOTHING: Form = frozenset()
_X_GATE = 0.1  # the cost of an X gate, where a CX costs 1


class Wires:
    """The contents of `count` wires, and the `steps` that have been written so far.

    `held` maps a signal to a pair: the stored XOR whose newest signal it is, and the wire of that
    XOR. It describes the wires as if nothing had been gathered. `gathered` lists the gatherings
    that are still in effect, oldest first, each as a wire and the other wires that were XORed onto
    it. `parities` gives a literal to each XOR of several wires that a product uses as a factor.
    """

    def __init__(self, algebra: Algebra, count: int) -> None:
        self.algebra, self.count = algebra, count
        self.steps: list[Step] = []
        self.parities: dict[tuple[int, ...], int] = {}
        self.held = {wire + 1: (bit, wire) for wire, bit in enumerate(algebra.inputs)}
        self.gathered: list[tuple[int, Form]] = []

    def form(self, bit: Bit) -> Form:
        """Return the wires whose XOR is a bit, with the gatherings that are now in effect."""
        form = self.home(bit)
        assert form is not None
        return self._moved(form)

    def products(self, factors: Sequence[Form]) -> list[Product]:
        """Return the AND of some forms, as the products of a step.

        A single form needs no AND, so it becomes one product for each of its wires.
        """
        if len(factors) == 1:
            return [() if wire == _NOT else (wire + 1,) for wire in sorted(factors[0])]
        literals = []
        for form in factors:
            wires = tuple(sorted(form - {_NOT}))
            literal = wires[0] + 1
            if len(wires) > 1:  # an XOR gets a literal past those of the wires
                literal = self.parities.setdefault(wires, self.count + 1 + len(self.parities))
            literals.append(-literal if _NOT in form else literal)
        return [tuple(literals)]

    def home(self, bit: Bit) -> Form | None:
        """Return a bit's wires as if nothing were gathered, or None if the wires do not span it."""
        wires = []
        while (newest := bit.bit_length() - 1) > 0:
            if newest not in self.held:
                return None
            held, wire = self.held[newest]
            bit ^= held
            wires.append(wire)
        return frozenset([*wires, _NOT] if bit else wires)  # at most the constant 1 is left

    def _moved(self, form: Form) -> Form:
        """Return where a bit is now, given where it would be if nothing were gathered."""
        for wire, others in self.gathered:
            if wire in form:
                form ^= others
        return form

    def gather(self, operands: Iterable[Bit], longest: int) -> None:
        """XOR each of the bits `operands` onto one wire, if it is spread over too many.

        A bit is spread over too many if it takes more than `longest` wires, not counting those that
        something was gathered onto. If no bit is, nothing changes. Otherwise all earlier gathering
        is undone first. Signals newer than any on the wires are left out of each bit.
        """
        existing = (2 << max(self.held)) - 1  # the mask of all signals so far
        homes = [home for bit in operands if (home := self.home(bit & existing))]
        kept = {_NOT, *(wire for wire, _ in self.gathered)}
        if all(len(self._moved(home) - kept) <= longest for home in homes):
            return
        self._scatter()
        kept = {_NOT}
        for home in homes:
            form = self._moved(home)
            if len(form - kept) > longest:
                kept.add(wire := max(form - kept))
                self.gathered.append((wire, form - {wire, _NOT}))
                self._add(*self.gathered[-1])

    def _scatter(self) -> None:
        """Undo all gathering."""
        while self.gathered:
            self._add(*self.gathered.pop())

    def _add(self, wire: int, others: Form) -> None:
        """Write the step that XORs some other wires onto a wire, if there are any."""
        if others:
            self.steps.append(Step(wire, tuple(self.products([others]))))

    def add_in_place(self, signal: int, mask: int) -> None:
        """Add the AND `signal` to the held bits that have an odd number of the signals in `mask`.

        CX gates first add the oldest of those bits to the others. That leaves it as the only such
        bit, so one Toffoli is enough.
        """
        self._scatter()
        odd = (k for k, (bit, _) in self.held.items() if (bit & mask).bit_count() % 2)
        oldest, *others = sorted(odd)
        bit, target = self.held[oldest]
        for other in others:
            other_bit, wire = self.held[other]
            self.held[other] = other_bit ^ bit, wire
            self._add(wire, frozenset({target}))
        product = self.products([*map(self.form, self.algebra.operands[signal])])
        self.steps.append(InPlace(target, tuple(product)))
        del self.held[oldest]
        self.held[signal] = bit ^ 1 << signal, target

    def filling(self, wire: int, bit: Bit, last: Bit, alone: bool) -> Step:
        """Return the step that puts a bit on a clean wire.

        The ANDs in the mask `last` are on no wire, so the step computes them from their operands.
        `alone` says that no other step shares those ANDs.
        """
        rest, products = self.form(bit & ~last), []
        for signal in set_bits(bit & last):
            x, y = map(self.form, self.algebra.operands[signal])
            # Of the ways to write xy as ab + c, take the one with the fewest CX gates, where c may
            # cancel some of `rest`. Steps share a Toffoli only if they spell it alike, so unless
            # this one is alone, `rest` has no say.
            ways = [(a, b, c, c ^ rest if alone else _NOTHING) for a, b, c in _ways(x, y)]
            a, b, extra, _ = min(ways, key=lambda way: _length(way[0], way[1], way[3]))
            products += self.products([a, b])
            rest ^= extra
        return Step(wire, (*self.products([rest]), *products))


def _ways(x: Form, y: Form) -> Iterable[tuple[Form, Form, Form]]:
    """Yield twelve triples of forms a, b and c such that xy = ab + c.

    The factors may be any two of x, y and x + y, and each of them may be negated.
    """
    one = frozenset({_NOT})
    for a, b, extra in ((x, y, _NOTHING), (x, x ^ y, x), (y, x ^ y, y)):
        yield a, b, extra
        yield a ^ one, b, extra ^ b
        yield a, b ^ one, extra ^ a
        yield a ^ one, b ^ one, extra ^ a ^ b ^ one


def _length(a: Form, b: Form, rest: Form) -> float:
    """Return about the CX gates of ab + rest. A factor counts twice: it is made and unmade."""
    return sum(
        times * (len(form) - (1 - _X_GATE) * (_NOT in form))
        for times, form in ((2, a), (2, b), (1, rest))
    )
