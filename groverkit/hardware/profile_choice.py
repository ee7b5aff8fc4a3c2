"""The profile that suits a backend's gates and couplers.

In go the names of the gates that the backend offers, the shape of its couplers, and the user's
profile if there is one. Out comes a profile with only gates that the backend has. A *fixed* gate is
CX, CZ or ECR. They differ only by one-qubit gates, so a profile that asks for CZ gets ECR on a
backend that has only that. A gate of any angle, RZZ or RXX, has no such stand-in.

`device.py` calls `fitted_profile` for every backend:

>>> profile = fitted_profile(None, frozenset({"ecr", "rz", "sx", "x"}), "mine", "heavy-hex")
>>> profile.name, profile.two_qubit_gates
('ibm-heavy-hex-ecr', ('ecr',))
"""

from __future__ import annotations

from functools import lru_cache

from groverkit.hardware.profile import ANGLE_GATES, FIXED_GATES, UNIVERSAL_SETS, Profile
from groverkit.support.errors import GroverkitError

_CHEAPER_THAN_U3 = ("u1", "u2")


@lru_cache(maxsize=64)
def fitted_profile(
    given: Profile | None, offered: frozenset[str], name: str, lattice: str
) -> Profile:
    """Return the profile `given`, or else the usual one, changed to use only `offered` gates.

    `lattice` is "all-to-all", "square" or "heavy-hex". `name` is the backend's, for the errors that
    are raised if it has no stand-in for a gate.
    """
    fixed = [gate for gate in FIXED_GATES if gate in offered]
    profile = given or _usual(offered, lattice)
    # A missing fixed gate is replaced by one that is offered. A gate stays as it is in three cases:
    # it is offered, it takes an angle, or no fixed gate is offered. In the last two there is no
    # stand-in, so if it is missing, it is reported below.
    two = [
        gate if gate in offered or gate in ANGLE_GATES or not fixed else fixed[0]
        for gate in profile.two_qubit_gates
    ]
    one: set[str] = {gate for gate in profile.one_qubit_gates if gate in offered}
    # If the one-qubit gates that remain cannot make every rotation, take an offered set that can.
    if not any(needed <= one for needed in UNIVERSAL_SETS):
        one = next((needed for needed in UNIVERSAL_SETS if needed <= offered), set())
        one = one | offered.intersection(_CHEAPER_THAN_U3) if "u3" in one else one
    if not one:
        sets = ", ".join(" + ".join(sorted(needed)) for needed in UNIVERSAL_SETS)
        raise GroverkitError(
            f"{name} has none of the sets of one-qubit gates that groverkit compiles to: {sets}. "
            "Choose another backend, or transpile search.circuit with Qiskit."
        )
    if lacking := ", ".join(gate for gate in two if gate not in offered):
        raise GroverkitError(
            f"{name} does not offer {lacking}, which the profile {profile.name} needs. Leave the "
            "profile out to have it chosen from the backend, or try it on the backend 'aer'."
        )
    order = [*(g for g in profile.one_qubit_gates if g in one), *sorted(one)]
    return profile.replace(
        two_qubit_gates=list(dict.fromkeys(two)), one_qubit_gates=list(dict.fromkeys(order))
    )


def _usual(offered: frozenset[str], lattice: str) -> Profile:
    """Return the built-in profile for a backend with these gates and this shape of couplers."""
    fixed = offered.intersection(FIXED_GATES)
    if "rxx" in offered and not fixed:
        choice = "trapped-ion"
    elif lattice == "all-to-all":
        choice = "all-to-all"
    elif "rzz" in offered and "rxx" not in offered:  # one that offers both is a simulator
        choice = "ibm-fractional"
    elif lattice == "square":
        choice = "ibm-square"
    else:
        choice = "ibm-heavy-hex-cz" if "cz" in offered else "ibm-heavy-hex-ecr"
    profile = Profile.load(choice)
    if fixed:
        return profile
    # With no fixed gate, use the gates of any angle. If there are none of those either, ask for
    # "cx", which `fitted_profile` then reports as missing.
    return profile.replace(two_qubit_gates=[g for g in ANGLE_GATES if g in offered] or ["cx"])
