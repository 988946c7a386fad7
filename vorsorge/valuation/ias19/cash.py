"""What was paid in and out during a year, as the ledger has it.

A benefit counts when it falls due, since the plan assets are net of what is owed.
"""

from collections import Counter
from datetime import date
from typing import Final

from django.db.models import Q, Sum

from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.events import Posted
from vorsorge.accounts.domain.position import Position
from vorsorge.accounts.models import ClosedYear, StoredEvent
from vorsorge.accounts.store import codec, streams
from vorsorge.valuation.extract import Extract

_CHARGES: Final = ("savings", "risk", "cost", "recovery", "relief")
_READ_AT_ONCE: Final = 500

_OF_BALANCES: Final = {
    **dict.fromkeys((Kind.TAKE_OVER, Kind.TRANSFER_IN, Kind.BUY_IN), ("brought_in", 1)),
    **dict.fromkeys((Kind.HOME_REPAYMENT, Kind.DIVORCE_IN, Kind.BUY_BACK), ("brought_in", 1)),
    **dict.fromkeys((Kind.HOME_WITHDRAWAL, Kind.DIVORCE_OUT, Kind.PAYOUT), ("benefits", -1)),
    **dict.fromkeys((Kind.MOVE_IN, Kind.MOVE_OUT), ("moved", 1)),
    Kind.SINGLE_PREMIUM: ("employer", 1),
    Kind.EXIT_INTEREST: ("benefits", -1),  # it is in what is owed, but is no benefit of the plan
}


def owed(found: Extract, employer: int) -> int:
    """The vested benefits of those who have left, and that are not paid yet."""
    leavers = found.people["stream"][found.people["due"] != 0].tolist()
    return sum(
        each.balance(Account.PLAN)
        for stream in leavers
        for each in found.positions[stream].employments.values()
        if each.ended and employer in (0, each.employer)
    )


def moved(found: Extract, within: Q, employer: int) -> dict[str, float]:
    """`benefits` still lacks the change in what is `owed`."""
    lines = ClosedYear.objects.filter(within, Q(employer=employer) if employer else Q())
    names = [
        "pensions",
        *(f"{who}_{what}" for who in ("employee", "employer") for what in _CHARGES),
    ]
    summed = lines.filter(year=found.year).aggregate(*map(Sum, names))
    sums = {name: int(summed[f"{name}__sum"] or 0) for name in names}
    totals = Counter({"benefits": sums["pensions"], "employer": sums["employer_recovery"]})
    for who in ("employee", "employer"):
        savings, risk, cost, _, relief = (sums[f"{who}_{what}"] for what in _CHARGES)
        totals[who] += savings + risk + cost - relief
    totals["employee_recovery"] = sums["employee_recovery"]

    eventful = lines.filter(
        Q(year=found.year) & ~Q(deposits=0, withdrawals=0)
        | Q(year__in=(found.year - 1, found.year)) & ~Q(pensions=0)
    )
    versions = dict(found.people[["stream", "version"]].tolist())
    leavers = found.people["stream"][found.people["due"] != 0].tolist()
    ids = sorted({*eventful.values_list("stream", flat=True), *leavers} & versions.keys())
    for start in range(0, len(ids), _READ_AT_ONCE):
        batch = streams.among(ids[start : start + _READ_AT_ONCE])
        events = StoredEvent.objects.filter(batch, type="posted", value_date__year=found.year)
        for row in map(streams.EventRow._make, events.values_list(*streams.EventRow._fields)):
            posted = codec.decode(row.type, row.schema_version, row.payload)
            assert isinstance(posted, Posted)
            whose = posted.employer or _last_employer(found.positions[row.stream])
            if row.version <= versions[row.stream] and employer in (0, whose):
                _add(totals, posted, row.value_date)
    return {name: float(each) for name, each in totals.items()}


def _add(totals: Counter[str], posted: Posted, day: date) -> None:
    amounts = posted.amounts
    for kind, amount in amounts.get(Account.PLAN, {}).items():
        if kind in _OF_BALANCES:
            name, sign = _OF_BALANCES[kind]
            totals[name] += sign * amount
    capital = amounts.get(Account.LUMP_SUM, {})
    totals["benefits"] += sum(each for kind, each in capital.items() if kind is not Kind.PAYOUT)
    # The pension at the year's end was paid all year, but for the months before each change.
    pension, cut = (
        sum(amounts.get(a, {}).values()) for a in (Account.PENSION, Account.PENSION_CUT)
    )
    totals["benefits"] -= round((pension - cut) * (day.month - (day.day == 1)) / 12)


def _last_employer(position: Position) -> int:
    employments = position.employments.values()
    return max(((e.ended or date.max, e.since, e.employer) for e in employments), default=(0,))[-1]
