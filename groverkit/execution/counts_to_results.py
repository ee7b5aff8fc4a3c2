"""From raw counts to results, by the `Ticket` that each circuit carries.

A ticket holds all that is needed to read a circuit's counts, as plain JSON. It travels with the
job, so another process on another machine can decode the bits and check them against the function.

`read_counts` is the last step of every run, on any backend. For each circuit it does three things:

1. If the job has readout calibration circuits for the same qubits, it corrects the counts for
   misread bits. That gives *quasi-probabilities*, which are kept beside the plain counts.
2. It applies the compiler's decoder, which turns measured bits into values of the variables.
3. It joins the counts with the ticket's plan into a `Result`, or returns a bare `Sample` if there
   is no plan.

>>> [sample] = read_counts([Ticket(measured=(0, 1))], [{"00": 1, "10": 7}])
>>> sample.counts
{'10': 7, '00': 1}
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from qiskit import QuantumCircuit

from groverkit.compiler.decoder import Decoder
from groverkit.execution import mitigation
from groverkit.execution.plan import Plan, Simulator
from groverkit.execution.result import Result, by_frequency
from groverkit.execution.stored import Count, Versioned
from groverkit.search import Search
from groverkit.support.summary import Summarised, Summary

# What a whole job returns: one `Result`, a list of them, or an `Experiment` that holds them.
Returns = Literal["one", "list", "experiment"]


class Ticket(Versioned):
    """What is needed to read the counts of one circuit."""

    format: str = "groverkit.ticket"
    version: int = 1
    decoder: dict[str, Any] | None = None  # the compiler's `Decoder` as JSON, if there is one
    measured: tuple[Count, ...] = ()  # the qubit that each classical bit was read from
    prepared: Literal[0, 1] | None = None  # on a readout calibration: the bit that all qubits got
    plan: Plan | None = None  # present if the counts are to be compared with classical search
    shape: Returns = "list"  # the same on every search of a job
    notes: tuple[str, ...] = ()
    simulator: Simulator | None = None  # filled in once a simulator has run the circuit


@dataclass(frozen=True)
class Parcel:
    """A native circuit that is ready to run, with the ticket that says how to read its counts.

    If there is no circuit, the `search` is simulated with its oracle applied as one diagonal.
    """

    ticket: Ticket
    circuit: QuantumCircuit | None
    search: Search | None = None


@dataclass(frozen=True)
class Sample(Summarised):
    """Decoded counts that have not been checked against a function.

    `shortcut` says that the oracle was applied as one diagonal, and not gate by gate.
    """

    counts: dict[str, int]
    notes: tuple[str, ...] = ()
    shortcut: bool = False
    quasi_probabilities: dict[str, float] | None = None

    def summary(self) -> Summary:
        rows = tuple((bits, f"{count:,}") for bits, count in list(self.counts.items())[:16])
        return Summary("Counts", header=("Outcome", "Shots"), rows=rows, notes=self.notes)


def read_counts(
    tickets: Sequence[Ticket],
    raw: Sequence[Mapping[str, int]],
    *,
    seed: int | None = None,
    job_id: str | None = None,
) -> list[Any]:
    """Return a `Result` for each ticket with a plan, and a `Sample` for any other search.

    `raw` has the measured counts of each ticket's circuit. Readout calibrations give no entry of
    their own. `seed` and `job_id` are only recorded in the results.
    """
    pairs = list(zip(tickets, raw))
    calibrations = {
        (ticket.measured, ticket.prepared): counts
        for ticket, counts in pairs
        if ticket.prepared is not None
    }
    outcomes: list[Any] = []
    for ticket, counts in pairs:
        if ticket.prepared is not None:
            continue
        decoder = Decoder.from_json(ticket.decoder) if ticket.decoder else None
        quasi = None
        if (ticket.measured, 0) in calibrations:
            zeros, ones = (calibrations[ticket.measured, value] for value in (0, 1))
            quasi = mitigation.corrected(counts, zeros, ones)
        if decoder is not None:
            counts = decoder.counts(counts)
            quasi = quasi and {decoder(bits): share for bits, share in quasi.items()}
        counts = by_frequency(dict(counts))
        if ticket.plan is None:
            shortcut = not ticket.measured  # no circuit ran, so no qubit was measured
            outcomes.append(Sample(counts, ticket.notes, shortcut, quasi))
        else:
            fields = {name: getattr(ticket.plan, name) for name in Plan.model_fields}
            fields["notes"] += ticket.notes
            fields |= {"quasi_probabilities": quasi, "seed": seed, "job_id": job_id}
            outcomes.append(Result(**fields, counts=counts, simulator=ticket.simulator))
    return outcomes
