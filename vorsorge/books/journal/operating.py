"""The insurance part of the operating account under Swiss GAAP FER 26 (Art. 47 BVV 2)."""

from collections.abc import Iterator
from datetime import date
from typing import Final, Literal

from msgspec import Struct

from vorsorge.books import setup
from vorsorge.books.chart import AccountRole as Role
from vorsorge.books.journal import periods, valued, vouchers
from vorsorge.books.journal.models import Closing
from vorsorge.books.journal.periods import Months
from vorsorge.rules.calendar import year_start
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import Money
from vorsorge.valuation.models import Conclusion


def _numbered(first: str, last: str) -> tuple[Role, ...]:
    return tuple(role for role in Role if first <= role.number <= last)


_PARTS: Final[dict[str, dict[str, tuple[Role, ...]]]] = {
    phrase("Inflow from contributions and entry benefits"): {
        phrase("Ordinary and other contributions and deposits"): _numbered("3000", "3099"),
        phrase("Entry benefits"): _numbered("3100", "3999"),
    },
    phrase("Outflow for benefits and withdrawals"): {
        phrase("Benefits under the regulations"): _numbered("4000", "4099"),
        phrase("Exit benefits"): _numbered("4100", "4999"),
    },
    "": {
        phrase("Release and formation of pension capital and technical provisions"): _numbered(
            "5000", "5999"
        ),
    },
}


class OperatingLine(Struct):
    """Income is positive, and expense negative. None is not known."""

    label: str
    level: Literal["account", "group", "total"]
    amount: Money | None
    prior_year: Money | None
    account: Role | None = None


class OperatingAccount(Struct):
    year: int
    lines: list[OperatingLine]
    result: Money
    notes: list[str]


def account(year: int) -> OperatingAccount:
    """By booking period, so a closed year never changes."""
    settings = setup.require()
    if year < settings.starts_on.year:
        raise Refusal(say("the books start on {day}", day=settings.starts_on), field="year")
    headings, this = settings.headings(), _amounts(year)
    prior = _amounts(year - 1) if year > settings.starts_on.year else None

    def total(label: str, level: Literal["group", "total"], keys: list[Role]) -> OperatingLine:
        before = None if prior is None else sum(prior.get(key, 0) for key in keys)
        return OperatingLine(say(label), level, sum(this.get(key, 0) for key in keys), before)

    def line(role: Role) -> OperatingLine:
        amounts = this.get(role), (prior or {}).get(role)
        return OperatingLine(headings[role].name, "account", *amounts, role)

    lines, everything = [], []
    for part, groups in _PARTS.items():
        for group, keys in groups.items():
            lines.append(total(group, "group", list(keys)))
            lines += (
                each for each in map(line, keys) if each.amount or each.prior_year or not part
            )
        everything += (of_part := [key for keys in groups.values() for key in keys])
        lines += [total(part, "total", of_part)] if part else []
    lines.append(total(phrase("Net result of the insurance part"), "total", everything))
    return OperatingAccount(year, lines, lines[-1].amount or 0, list(_notes(year, settings)))


def _amounts(year: int) -> dict[str, Money]:
    """Without the changes that no pair of valuations has given."""
    sums, known = periods.totals(Months.of(str(year))), _valuations(year)
    unknown = () if {year - 1, year} <= known.keys() else valued.CHANGES.values()
    found: dict[str, Money] = {role: 0 for role in Role if role not in unknown}
    return found | {role: credit - debit for role, (debit, credit) in sums.items()}


def _valuations(year: int) -> dict[int, Conclusion]:
    """For a closed year, those that there were when it was closed."""
    december = Closing.objects.filter(period=date(year, 12, 1))
    return valued.latest(december.values_list("closed_at", flat=True).first())


def _notes(year: int, settings: setup.Settings) -> Iterator[str]:
    if vouchers.first_open_period().year <= year:
        yield say("The year has open periods, so its figures may still change.")
        if valued.waiting():
            yield say("A new valuation is not yet in the journal.")
    if year_start(year) < settings.starts_on:
        yield say("The books start on {day}, and hold nothing before.", day=settings.starts_on)
    valuations = _valuations(year)
    for each in (year - 1, year):
        if each not in valuations:
            yield say(
                "Without a statutory valuation for {year}, the result lacks the changes in "
                "pensioners' capital and technical provisions.",
                year=each,
            )
    changes = Months.of(str(year)).entries().filter(source=valued.SOURCE, day__lt=year_start(year))
    if changes.exclude(debit=Role.OPENING).exclude(credit=Role.OPENING).exists():
        yield say("The result includes valuations of earlier years that came after their closing.")
    if (before := valuations.get(year - 1)) and (after := valuations.get(year)):
        yield say(
            "Pensioners' capital and technical provisions come from the valuations {first} and "
            "{last}.",
            first=before.pk,
            last=after.pk,
        )
        if before.figures["sample_basis"] or after.figures["sample_basis"]:
            yield say("They rest on the sample basis, which is not fit for annual accounts.")
