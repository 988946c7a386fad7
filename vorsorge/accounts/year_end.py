"""What a year needs before it can be closed, and the closing itself."""

from datetime import date

from django.db.models import F, Min, Q, QuerySet

from vorsorge.accounts import fund
from vorsorge.accounts.crediting import settle_members
from vorsorge.accounts.domain.events import YearClosed
from vorsorge.accounts.domain.settlement import Horizon, missing_rate
from vorsorge.accounts.models import ClosedYear, Head, Placement
from vorsorge.accounts.seals import sealing
from vorsorge.accounts.store import streams
from vorsorge.accounts.store.writer import writing
from vorsorge.rules.calendar import year_end
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say


def unclosed(year: int) -> QuerySet[Head]:
    """The members for whom this year, or an earlier one, is still open."""
    return Head.objects.filter(open_year__lte=year)


def first_open_year() -> int | None:
    """None for a fund without members and without a closed year."""
    if closed := fund.current().closed_through:
        return closed + 1
    first: int | None = Head.objects.aggregate(first=Min("open_year"))["first"]
    lines: int | None = ClosedYear.objects.aggregate(first=Min("year"))["first"]
    return min(filter(None, (first, lines)), default=None)


def earlier_open_years(year: int) -> list[str]:
    first = first_open_year()
    if first is None or first >= year:
        return []
    cause = say(
        "{first} is still open; `vorsorge close-year {year} --catch-up` closes it first",
        first=first,
        year=year,
    )
    return [cause]


def obstacles(year: int, today: date) -> list[str]:
    """Why the year cannot be closed yet, leaving aside the years before it."""
    found = []
    if today <= year_end(year):
        cause = say(
            "{year} has not ended; until then it can only be previewed, with --dry-run", year=year
        )
        found.append(cause)
    try:
        return found + [missing_rate(plan, year) for plan in plans_without_rate(year)]
    except Refusal as refusal:
        return [*found, str(refusal)]


def plans_without_rate(year: int) -> list[str]:
    """The plans that have members in the year, and whose board has yet to set its rate."""
    rules = fund.current().rules
    rules.law(year)
    return [
        code
        for code in sorted(rules.plans)
        if any(
            terms.interim and _has_members(code, terms.first, terms.last)
            for terms in rules.terms_in(code, year)
        )
    ]


def _has_members(plan: str, first: date, last: date) -> bool:
    overlapping = Q(first__lte=last) & (Q(last=None) | Q(last__gte=first) & Q(last__gte=F("first")))
    return Placement.objects.filter(overlapping, plan=plan).exists()


def conclude(year: int, actor: str) -> dict[int, str]:
    """Close the year for the fund, or return the members who keep it open, with the reasons.

    Nobody else writes meanwhile, so members who arrived during the run are not missed.
    """
    with writing(actor, exclusive=True) as writer:
        current, failures = fund.current(), dict[int, str]()
        for chunk in streams.in_chunks(unclosed(year)):
            selection = unclosed(year).filter(streams.among(chunk))
            failures |= settle_members(selection, current.rules, Horizon(year), writer).failures
        if not failures and current.closed_through < year:
            fund.append(writer, year_end(year), YearClosed())
            sealing.make(actor, year)
        return failures
