"""Why the members' capital differs from last year's valuation, on last year's assumptions.

Every source is worked out by itself, from the roll-forward or from last year's rows. None is a
remainder, so what they leave unexplained can be shown.
"""

from collections.abc import Mapping
from typing import Final

import numpy as np
from django.db.models import Max, Q

from vorsorge.accounts.domain.events import BirthDateCorrected, Reversed, SexCorrected
from vorsorge.accounts.models import StoredEvent
from vorsorge.accounts.store import codec
from vorsorge.actuarial.arrays import Flags, Floats
from vorsorge.actuarial.payments import CashFlows
from vorsorge.rules.calendar import year_end
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase
from vorsorge.valuation import ledger, storage
from vorsorge.valuation.columns import Benefit, Risk, Rows
from vorsorge.valuation.extract import Extract, extract
from vorsorge.valuation.measuring import Measured, Model
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.pensioners import Pensioners
from vorsorge.valuation.setup import Scenario
from vorsorge.valuation.totals import Totals

SOURCES: Final = {
    "corrections": phrase("Corrections to earlier years"),
    "interest": phrase("Interest"),
    "contributions": phrase("Savings contributions"),
    "entries": phrase("Entries and deposits"),
    "exits": phrase("Exits and withdrawals"),
    "retirements": phrase("Retirements"),
    "payments": phrase("Pensions paid, as expected"),
    "mortality": phrase("Mortality"),
    "disability": phrase("Disability"),
    "pension_changes": phrase("Changes to pensions"),
    "guarantees": phrase("Legal minimums and plan reserves"),
    "provisions": phrase("Technical provisions"),
    "assumptions": phrase("Assumptions"),
    "unexplained": phrase("Unexplained"),
}

_UNDATED: Final = [codec.type_of(each) for each in (BirthDateCorrected, SexCorrected, Reversed)]
"""They reach back, whatever their own value date."""


class _Year:
    """The rows of a chunk, and their results."""

    def __init__(self, arrays: Mapping[str, Rows]) -> None:
        self.people, self.parts, self.pensions = (
            arrays[name] for name in ("people", "parts", "pensions")
        )
        self.part_results, self.pension_results = arrays["part_results"], arrays["pension_results"]

    @property
    def guarantees(self) -> tuple[int, int]:
        """What the active and the pensioners' capital hold beyond balances and present values."""
        results = self.pension_results
        return (
            int(self.part_results["capital"].sum() - self.parts["balance"].sum()),
            int((results["capital"] - results["value"] + results["offset"]).sum()),
        )


def kept(found: Extract, measured: Measured) -> dict[str, Rows]:
    """What a statutory valuation stores of a chunk."""
    return found.arrays() | {"part_results": measured.parts, "pension_results": measured.pensions}


def explain(
    now: Extract, measured: Measured, previous: Valuation, scenario: Scenario, totals: Totals
) -> None:
    """`measured` is this year on `scenario`, which is that of the previous valuation."""
    if not len(now.people):
        return
    after = _Year(kept(now, measured))
    before = _restated(now, previous, scenario, after, totals)
    _actives(before, after, totals)
    _pensions(before, after, now.year, scenario, totals)
    for topic, old, new in zip(
        ("change:active", "change:pensioners"), before.guarantees, after.guarantees, strict=True
    ):
        totals.add(topic, {"guarantees": new - old})


def _restated(
    now: Extract, previous: Valuation, scenario: Scenario, after: _Year, totals: Totals
) -> _Year:
    """Last year as it was stored, but with those valued anew whose past has changed since."""
    streams, versions = now.people["stream"], now.people["version"]
    span = int(streams[0]), int(streams[-1])
    pieces = list(storage.pieces(previous, span))
    empty = {name: getattr(after, name)[:0] for name in vars(after)}
    stored = {
        name: np.concatenate([rows, *(each[name] for each in pieces)])
        for name, rows in empty.items()
    }

    read = dict(stored["people"][["stream", "version"]].tolist())
    past = Q(value_date__lte=year_end(previous.year)) | Q(type__in=_UNDATED)
    latest = StoredEvent.objects.filter(past, stream__range=span).values_list("stream")
    touched = [key for key, last in latest.annotate(Max("version")) if last > read.get(key, 0)]
    corrected = np.isin(streams, touched)
    pinned = dict(zip(streams[corrected].tolist(), versions[corrected].tolist(), strict=True))
    anew = extract(ledger.reread(pinned, previous.year), now.rules)
    if anew.failures:
        raise Refusal(next(iter(anew.failures.values())))
    restated = kept(anew, Model(anew, scenario).measure())

    owners = {"people": "people", "parts": "parts", "part_results": "parts"}
    merged = {}
    for name, rows in stored.items():
        of = stored[owners.get(name, "pensions")]["stream"]
        merged[name] = np.concatenate([rows[np.isin(of, streams[~corrected])], restated[name]])
        if topic := {"part_results": "active", "pension_results": "pensioners"}.get(name):
            old = rows["capital"][np.isin(of, streams[corrected])].sum()
            totals.add(f"change:{topic}", {"corrections": restated[name]["capital"].sum() - old})
    return _Year(merged)


def _actives(before: _Year, after: _Year, totals: Totals) -> None:
    people = after.people
    # A balance leaves the capital when its employment ends, and not when it is paid out.
    left = people["withdrawals"] - people["moved"] + people["due"]
    left[np.searchsorted(people["stream"], before.people["stream"])] -= before.people["due"]
    died, retired = people["died"], people["retired"] & ~people["died"]
    sources = {
        "interest": people["interest"],
        "contributions": people["contributions"],
        "entries": people["deposits"] - people["moved"],
        "exits": -left[~died & ~retired],
        "retirements": -left[retired],
        "mortality": -left[died],
    }
    totals.add("change:active", sources)


def _pensions(before: _Year, after: _Year, year: int, scenario: Scenario, totals: Totals) -> None:
    old, new, rate = before.pensions, after.pensions, scenario.rate
    given = (scenario.basis, scenario.assumptions, before.pension_results["own"])
    flows = sum(Pensioners(old, year - 1, *given).cash_flows().values(), CashFlows())
    opening, paid = before.pension_results["value"].sum(), flows.by_year[0]
    interest = rate * (opening - flows.opening[0])
    survived = Pensioners(_a_year_older(old), year, *given).values(rate)
    sources = {
        "interest": interest,
        "payments": -paid,
        # The cost if nobody had died. Each death then releases its capital, below.
        "mortality": survived.sum() - (opening + interest - paid),
        "disability": before.pension_results["offset"].sum()
        - after.pension_results["offset"].sum(),
    }
    totals.add("change:pensioners", sources)

    _, was, still = np.intersect1d(_keys(old), _keys(new), return_indices=True)
    value = after.pension_results["value"].astype(float)
    ended, begun = -survived, value.copy()
    ended[was] = 0
    raised = new["amount"][still] / np.maximum(old["amount"][was], 1) - 1
    is_disability = new["benefit"][still] == Benefit.DISABILITY  # its degree and waiver move too
    begun[still] = np.where(is_disability, value[still] - survived[was], survived[was] * raised)

    known = np.concatenate([before.parts["stream"], old["stream"]])
    lifelong = np.isin(old["benefit"], [Benefit.SPOUSE, Benefit.DIVORCE]) & np.isinf(old["term"])
    _attribute(old, ended, after.people, {"mortality": lifelong}, totals)
    _attribute(new, begun, after.people, {"entries": ~np.isin(new["stream"], known)}, totals)


def _attribute(
    rows: Rows, amounts: Floats, people: Rows, special: Mapping[str, Flags], totals: Totals
) -> None:
    """To the first source that applies."""
    member = people[np.searchsorted(people["stream"], rows["stream"])]
    rest = np.ones(len(rows), np.bool_)
    for source, applies in (
        ("mortality", member["died"]),
        ("retirements", member["retired"]),
        *special.items(),
        ("disability", rows["risk"] == Risk.DISABILITY),
        ("pension_changes", True),
    ):
        totals.add("change:pensioners", {source: amounts[rest & applies]})
        rest &= np.logical_not(applies)


def _a_year_older(rows: Rows) -> Rows:
    older = rows.copy()
    older["age"] += 1
    older["spouse_age"] += 1
    older["term"] = np.maximum(rows["term"] - 1, 0)
    return older


def _keys(rows: Rows) -> Rows:
    return np.rec.fromarrays([rows[name] for name in ("stream", "number", "person", "benefit")])
