"""Reports as sections, which fund/_section.html prints."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Final

from django.utils.translation import gettext_lazy as _

from vorsorge.accounts.domain.rollforward import RollForward
from vorsorge.office.fund.plans import Setting
from vorsorge.office.fund.years import YearReport
from vorsorge.office.labels import Label
from vorsorge.valuation.sections import Cell, Column, Section

_FLOWS: Final[Mapping[str, Label]] = {
    "opening": _("Opening balance"),
    "contributions": _("Savings contributions"),
    "deposits": _("Deposits"),
    "withdrawals": _("Withdrawals"),
    "interest": _("Interest"),
    "closing": _("Closing balance"),
}
_CHARGES: Final[Mapping[str, Label]] = {
    "employee_savings": _("Savings, employees"),
    "employer_savings": _("Savings, employers"),
    "employee_risk": _("Risk, employees"),
    "employer_risk": _("Risk, employers"),
    "employee_cost": _("Costs, employees"),
    "employer_cost": _("Costs, employers"),
    "employee_recovery": _("Recovery, employees"),
    "employer_recovery": _("Recovery, employers"),
    "employee_relief": _("Borne by the fund for employees"),
    "employer_relief": _("Borne by the fund for employers"),
    "waived_savings": _("Waived savings"),
}
_PROFILE: Final[Mapping[str, Label]] = {
    "name": _("Name of the fund"),
    "address.street": _("Street"),
    "address.postal_code": _("Postal code"),
    "address.town": _("Town"),
    "contact": _("Contact"),
    "uid": _("Business identification number (UID)"),
    "board.employees": _("On the board for employees"),
    "board.employers": _("On the board for employers"),
    "organisation": _("Organisation"),
    "financing": _("Financing"),
    "voting": _("Voting as a shareholder"),
    "language": _("Language for members who have chosen none"),
    "window": _("Side of the envelope's window"),
}


def of_profile(settings: Iterable[Setting]) -> list[tuple[Label, str]]:
    """A text by language has a line for each. A key without a label stands as it is."""
    lines: list[tuple[Label, str]] = []
    for each in settings:
        key, _dot, language = each.key.rpartition(".")
        if key in _PROFILE:
            lines.append((f"{_PROFILE[key]} ({language.upper()})", each.value))
        else:
            lines.append((_PROFILE.get(each.key, each.key), each.value))
    return lines


def halves(projection: Section) -> list[Section]:
    """An employment's years are too wide for a page: first the benefits, then their weights."""
    units = [column.unit for column in projection.columns]
    if "percent" not in units:
        return [projection]
    cut, (columns, rows) = units.index("percent"), (projection.columns, projection.rows)
    return [
        Section(projection.title, columns[:cut], [row[:cut] for row in rows[:-1]]),
        Section(
            str(_("Probabilities and obligation")),
            [columns[0], *columns[cut:]],
            [[row[0], *row[cut:]] for row in rows],
            projection.totals,
            projection.text,
        ),
    ]


def of_year(report: YearReport, *, balances: bool = True) -> Iterator[Section]:
    """Postings have no `balances`, and leave out the columns in which nothing has moved."""
    parts = (
        (_("Retirement balances"), _FLOWS, balances),
        (_("BVG shadow accounts"), {f"bvg_{key}": each for key, each in _FLOWS.items()}, balances),
        (_("Contributions"), _CHARGES, False),
    )
    for title, columns, complete in parts:
        used = {
            key: label
            for key, label in columns.items()
            if complete or any(getattr(plan.figures, key) for plan in report.plans)
        }
        if used and report.plans:
            yield _by_plan(report, title, used)


def _by_plan(report: YearReport, title: Label, columns: Mapping[str, Label]) -> Section:
    heading = [Column(str(_("Plan and employer"))), Column(str(_("Members")), "count")]
    section = Section(str(title), heading + [Column(str(v), "money") for v in columns.values()])

    def add(label: Label, members: int, figures: RollForward, *, is_sum: bool = False) -> None:
        section.totals += [len(section.rows)] * is_sum
        amounts: list[Cell] = [getattr(figures, key) for key in columns]
        section.rows.append([str(label), members, *amounts])

    for plan in report.plans:
        add(plan.plan, plan.members, plan.figures, is_sum=True)
        for line in plan.employers:
            add(line.employer_name, line.members, line.figures)
    add(_("Total"), report.members, report.total, is_sum=True)
    return section
