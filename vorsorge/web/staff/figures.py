"""A member's figures as labelled lines, on their own or before and after a booking."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Final

from django.utils.translation import gettext_lazy as _

from vorsorge.accounts.domain.figures import EmploymentFigures, Figures
from vorsorge.exchange.documents import Names
from vorsorge.office import labels
from vorsorge.office.access import Identity
from vorsorge.office.labels import Label
from vorsorge.office.previews import Preview
from vorsorge.rules.money import Money
from vorsorge.web import formats

LABELS: Final[Mapping[str, Label]] = {
    "balance": _("Retirement balance"),
    "bvg_balance": _("BVG share"),
    "vested_benefit": _("Vested benefit"),
    "insured_salary": _("Insured salary"),
    "bvg_salary": _("Coordinated salary"),
    "projected_balance": _("Projected balance"),
    "projected_pension": _("Projected pension"),
    "disability_pension": _("Disability pension"),
    "spouse_pension": _("Spouse's pension"),
    "child_pension": _("Child's pension"),
    "pension": _("Pension in payment"),
    "bvg_pension": _("Yearly BVG pension"),
    "pension_cut": _("Cut for over-compensation"),
    "buy_in_max": _("Largest buy-in"),
    "home_withdrawal_max": _("Largest home withdrawal"),
    "due": _("Due and not paid"),
    "claim": _("Overpaid"),
}
_GROUPS: Final = (
    (_("Salary and savings"), "insured_salary bvg_salary balance bvg_balance projected_balance"),
    (
        _("Benefits, a year"),
        "pension bvg_pension pension_cut projected_pension disability_pension spouse_pension "
        "child_pension",
    ),
    (_("Capital"), "vested_benefit due claim buy_in_max home_withdrawal_max"),
)


@dataclass(frozen=True)
class Line:
    label: Label
    amount: Money
    workings: list[str]


@dataclass(frozen=True)
class Change:
    label: Label
    before: str
    after: str
    difference: str = ""


def lines(figures: Figures) -> dict[str, Line]:
    return {
        name: Line(
            label,
            figures.vested_benefit.amount if name == "vested_benefit" else getattr(figures, name),
            list(filter(None, figures.workings.get(name, ()))),
        )
        for name, label in LABELS.items()
    }


def groups(figures: Figures) -> list[tuple[Label, list[Line]]]:
    """Without the figures that are zero."""
    every = lines(figures)
    found = [
        (title, [every[name] for name in names.split() if every[name].amount])
        for title, names in _GROUPS
    ]
    return [group for group in found if group[1]]


def rights(part: EmploymentFigures) -> Iterator[tuple[Label, str]]:
    """What only some types of plan have."""
    if part.mandatory_balance is not None:
        yield _("Mandatory part of the balance"), formats.chf(part.mandatory_balance)
    if part.primacy:
        yield _("Target pension, a year"), formats.chf(part.primacy.target_pension)
        yield _("Years of insurance acquired"), formats.number(part.primacy.years_acquired, 2)
    if part.average:
        yield _("Pension rate"), formats.rate(part.average.pension_rate_pct)
        yield _("Contributions"), formats.chf(part.average.paid_in)
    if part.points:
        yield _("Point value"), part.points.point_value
        pension = part.points.pension or part.points.projected_pension
        yield _("Yearly pension in points"), formats.amount(pension)


def changes(preview: Preview) -> Iterator[Change]:
    """Only what the booking alters."""
    before, after = _texts(preview.before), _texts(preview.after)
    for label, text in after.items():
        if text != before[label]:
            yield Change(label, before[label], text)
    old, new = (_amounts(each, preview.names) for each in (preview.before, preview.after))
    for key in old | new:
        if difference := new.get(key, 0) - old.get(key, 0):
            sides = (formats.amount(each.get(key, 0)) for each in (old, new))
            signed = "+" * (difference > 0) + formats.amount(difference)
            yield Change(key[1], next(sides), next(sides), signed)
    earlier = _at_exit(preview.before)
    for place, amount in _at_exit(preview.after).items():
        if (was := earlier.get(place)) != amount:
            shown = "\N{EN DASH}" if was is None else formats.amount(was)
            yield Change(place[1], shown, formats.amount(amount))


def _at_exit(figures: Figures) -> dict[tuple[int, str], Money]:
    """The three amounts on the last insured day, of which the highest is due (Art. 2 FZG)."""
    articles = _("Art. 15 or 16 FZG"), _("Art. 17 FZG"), _("Art. 18 FZG")
    return {
        (part.employer, f"{_('Exit')} {formats.day(part.ended)}, {part.plan}: {article}"): amount
        for part in figures.employments
        if part.ended and (due := part.at_exit)
        for article, amount in zip(articles, (due.art15, due.art17, due.art18), strict=True)
    }


def _texts(figures: Figures) -> dict[Label, str]:
    none, start = "\N{EN DASH}", figures.retirement_date
    return {
        _("Status"): str(labels.STATUSES[figures.status]),
        _("Date of birth"): formats.day(figures.birth_date),
        _("Start of the pension"): formats.day(start) if start else none,
        _("Incapacity to work"): formats.rate(figures.incapacity_pct),
        _("Degree of disability"): formats.rate(figures.disability_pct),
    }


def _amounts(figures: Figures, names: Names) -> dict[tuple[int, Label], Money]:
    """By person and label, since two children may be called alike."""
    found = {(0, line.label): line.amount for line in lines(figures).values()}
    for each in figures.dependants:
        who = Identity.of(names.people[each.person]).label
        found[each.person, f"{who}: {_('Yearly pension')}"] = each.pension
        found[each.person, f"{who}: {_('Lump sum')}"] = each.lump_sum
    return found
