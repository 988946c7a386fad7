"""Reports as sections, which fund/_section.html prints."""

from collections.abc import Iterator, Mapping
from typing import Final

from django.utils.translation import gettext_lazy as _

from vorsorge.accounts.domain.rollforward import RollForward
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
