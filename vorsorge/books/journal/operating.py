"""The insurance part of the operating account under Swiss GAAP FER 26 (Art. 47 BVV 2)."""

from collections.abc import Iterator
from typing import Final, Literal

from msgspec import Struct

from vorsorge.books import setup
from vorsorge.books.chart import AccountRole as Role
from vorsorge.books.journal import periods, vouchers
from vorsorge.books.journal.periods import Months
from vorsorge.rules.calendar import year_start
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import Money
from vorsorge.valuation.models import Conclusion

_PENSIONERS: Final = phrase("Change in pensioners' capital")
_PROVISIONS: Final = phrase("Change in technical provisions")


def _numbered(first: str, last: str) -> tuple[Role, ...]:
    return tuple(role for role in Role if first <= role.number <= last)


_PARTS: Final[dict[str, dict[str, tuple[str, ...]]]] = {
    phrase("Inflow from contributions and entry benefits"): {
        phrase("Ordinary and other contributions and deposits"): _numbered("3000", "3099"),
        phrase("Entry benefits"): _numbered("3100", "3999"),
    },
    phrase("Outflow for benefits and withdrawals"): {
        phrase("Benefits under the regulations"): _numbered("4000", "4099"),
        phrase("Exit benefits"): _numbered("4100", "4999"),
    },
    "": {
        phrase("Release and formation of pension capital and technical provisions"): (
            Role.CAPITAL_CHANGE,
            _PENSIONERS,
            _PROVISIONS,
            Role.INTEREST,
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
    """By booking period, so the journal's part of a closed year never changes."""
    settings = setup.require()
    if year < settings.starts_on.year:
        raise Refusal(say("the books start on {day}", day=settings.starts_on), field="year")
    headings, this = settings.headings(), _amounts(year)
    prior = _amounts(year - 1) if year > settings.starts_on.year else None

    def total(label: str, level: Literal["group", "total"], keys: list[str]) -> OperatingLine:
        before = None if prior is None else sum(prior.get(key, 0) for key in keys)
        return OperatingLine(say(label), level, sum(this.get(key, 0) for key in keys), before)

    def line(key: str) -> OperatingLine:
        role = key if isinstance(key, Role) else None
        label = headings[role].name if role else say(key)
        return OperatingLine(label, "account", this.get(key), (prior or {}).get(key), role)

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
    sums = periods.totals(Months.of(str(year)))
    found: dict[str, Money] = dict.fromkeys(Role, 0)
    found |= {role: credit - debit for role, (debit, credit) in sums.items()}
    if (before := _valued(year - 1)) and (after := _valued(year)):
        found |= {key: before[key] - after[key] for key in (_PENSIONERS, _PROVISIONS)}
    return found


def _valuation(year: int) -> Conclusion | None:
    from vorsorge.valuation import setup as statutory  # with numpy, which slows a command's start

    found = Conclusion.objects.filter(valuation__kind=statutory.KIND, valuation__year=year)
    return found.order_by("pk").last()


def _valued(year: int) -> dict[str, Money] | None:
    from vorsorge.valuation.figures import Figures

    if (found := _valuation(year)) is None:
        return None
    capital = Figures.of(found.valuation).capital
    return {_PENSIONERS: capital.pensioners, _PROVISIONS: capital.provisions}


def _notes(year: int, settings: setup.Settings) -> Iterator[str]:
    if vouchers.first_open_period().year <= year:
        yield say("The year has open periods, so its figures may still change.")
    if year_start(year) < settings.starts_on:
        yield say("The books start on {day}, and hold nothing before.", day=settings.starts_on)
    valuations = {each: _valuation(each) for each in range(year - 1, year + 1)}
    for each, found in valuations.items():
        if found is None:
            yield say(
                "Without a statutory valuation for {year}, the result lacks the changes in "
                "pensioners' capital and technical provisions.",
                year=each,
            )
    if (before := valuations[year - 1]) and (after := valuations[year]):
        yield say(
            "Pensioners' capital and technical provisions come from the valuations {first} and "
            "{last}. They are not in the journal.",
            first=before.pk,
            last=after.pk,
        )
        if before.figures["sample_basis"] or after.figures["sample_basis"]:
            yield say("They rest on the sample basis, which is not fit for annual accounts.")
