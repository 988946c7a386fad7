"""A report by plan and employer, as tables and as JSON."""

from collections.abc import Mapping, Sequence
from typing import Any, Final

import click

from vorsorge.accounts.domain.rollforward import COLUMNS, RollForward
from vorsorge.accounts.reports import Group, Report
from vorsorge.cli import output
from vorsorge.members import employers
from vorsorge.rules.money import plain, swiss

_FLOWS: Final = ("opening", "contributions", "deposits", "withdrawals", "interest", "closing")
_CHARGES: Final = {
    f"{payer}_{purpose}": f"{payer.title()}\n{purpose}"
    for purpose in ("savings", "risk", "cost", "recovery", "relief")
    for payer in ("employee", "employer")
}


def year_json(report: Report) -> dict[str, Any]:
    return _json(report, COLUMNS)


def credit_json(report: Report) -> dict[str, Any]:
    return _json(report, ("contributions", "bvg_contributions", "waived_savings", *_CHARGES))


def show_year(report: Report) -> None:
    _show(report, "Retirement balances", {flow: flow.title() for flow in _FLOWS})
    _show(report, "BVG shadow accounts", {f"bvg_{flow}": flow.title() for flow in _FLOWS})
    show_contributions(report, "Contributions")
    if pensions := report.total.pensions:
        click.echo(f"Pensions in payment at the year's end: {swiss(pensions)} a year.")
    if moved := report.total.moved:
        click.echo(
            f"Deposits and withdrawals each include {swiss(moved)} that moved within the fund."
        )


def show_contributions(report: Report, title: str) -> None:
    total, columns = report.total, {**_CHARGES, "waived_savings": "Waived\nsavings"}
    usual = ("savings", "risk", "cost")
    used = {
        key: name
        for key, name in columns.items()
        if getattr(total, key) or (key in _CHARGES and key.endswith(usual))
    }
    _show(report, title, used)


def _sorted(report: Report) -> list[tuple[str, str, Group]]:
    names = employers.names()
    groups = [(plan, names[employer], group) for plan, employer, group in report]
    return sorted(groups, key=lambda each: (each[0], each[1].casefold()))


def _json(report: Report, columns: Sequence[str]) -> dict[str, Any]:
    def amounts(figures: RollForward) -> dict[str, str]:
        return {
            f"{name}_balance" if name.endswith(("opening", "closing")) else name: plain(
                getattr(figures, name)
            )
            for name in columns
        }

    groups = [
        {"plan": plan, "employer": employer, "members": group.members, **amounts(group.figures)}
        for plan, employer, group in _sorted(report)
    ]
    return {"members": report.members, **amounts(report.total), "groups": groups}


def _show(report: Report, title: str, columns: Mapping[str, str]) -> None:
    grid = output.table(
        "Plan and employer", "Members>", *(f"{name}>" for name in columns.values()), title=title
    )

    def add(label: str, group: Group, style: str | None = None) -> None:
        amounts = (swiss(getattr(group.figures, name)) for name in columns)
        grid.add_row(label, str(group.members), *amounts, style=style)

    previous = None
    for plan, employer, group in _sorted(report):
        if plan != previous:
            add(plan, sum(report.groups[plan].values(), Group()), "bold")
        add(f"  {employer}", group)
        previous = plan
    add("Total", Group(report.members, report.total), "bold")
    output.show(grid)
