"""A member's figures and their explanation, as text and as JSON."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Final

import click

from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.explanation import AccountYear
from vorsorge.accounts.domain.figures import Figures
from vorsorge.cli import output
from vorsorge.exchange import documents
from vorsorge.members.models import Person
from vorsorge.rules.money import percent, swiss

_AMOUNTS: Final = {
    "insured_salary": "Insured salary",
    "bvg_salary": "BVG coordinated salary",
    "balance": "Retirement balance",
    "bvg_balance": "BVG shadow account",
}

_ACCOUNTS: Final = {
    Account.PLAN: "retirement balance",
    Account.SHADOW: "BVG shadow account",
    Account.RISK: "risk contributions",
    Account.COST: "cost contributions",
}


def as_json(person: Person, figures: Figures, employers: Mapping[int, str]) -> dict[str, Any]:
    names = {name: getattr(person, name) for name in ("ahv_number", "last_name", "first_name")}
    return {**names, **documents.as_json(figures, employers)}


def _lines(figures: Figures) -> list[tuple[str, str]]:
    return [
        ("Status", figures.status.replace("_", " ")),
        ("Born", str(figures.birth_date)),
        *((label, swiss(getattr(figures, name))) for name, label in _AMOUNTS.items()),
        ("Pension from", str(figures.retirement_date)),
    ]


def show(person: Person, figures: Figures, employers: Mapping[int, str]) -> None:
    output.pairs(_lines(figures), title=f"{person.label}, on {figures.on}")
    grid = output.table(
        "Employer", "Plan", "Since", "Level>", "Salary>", "Insured>", "Balance>", "BVG balance>"
    )
    for each in figures.employments:
        amounts = (each.salary, each.insured_salary, each.balance, each.bvg_balance)
        level = f"{percent(each.employment_pct)}%"
        grid.add_row(
            employers[each.employer], each.plan, str(each.since), level, *map(swiss, amounts)
        )
    if figures.employments:
        output.show(grid)
    if figures.interim_interest:
        click.echo("Includes interest at the interim rate: the board has yet to decide.\n")


def show_all(found: Iterable[tuple[Person, Figures]]) -> None:
    """Line by line, since a table would have to hold the whole fund before printing."""
    click.echo("".join(f"{label:>24}" for label in _AMOUNTS.values()) + "  Member")
    for person, figures in found:
        amounts = "".join(f"{swiss(getattr(figures, name)):>24}" for name in _AMOUNTS)
        click.echo(f"{amounts}  {person.label} ({figures.status.replace('_', ' ')})")


def compare(before: Figures, after: Figures, title: str) -> None:
    grid = output.table(f"On {after.on}", "Before>", "After>", title=title)
    old, new = dict(_lines(before)), dict(_lines(after))
    for label in old | new:
        grid.add_row(label, old.get(label, ""), new.get(label, ""))
    output.show(grid)


def explain(sections: Sequence[AccountYear]) -> None:
    def line(label: str, amount: int | None) -> None:
        if amount is not None:
            click.echo(f"  {label:<60}{swiss(amount):>16}")

    def events(word: str, versions: Sequence[int]) -> list[str]:
        return [f"{word} {', '.join(f'#{each}' for each in versions)}"] if versions else []

    for section in sections:
        heading = f"{section.year}, employment {section.employment} in {section.plan}"
        click.secho(f"{heading}: {_ACCOUNTS[section.account]}", bold=True)
        line("Opening balance", section.opening)
        for item in section.items:
            line(item.title, item.amount)
            posted = events("posted by", item.postings) or ["not posted"] * bool(item.amount)
            sources = "; ".join([item.basis, *events("from", item.facts), *posted])
            for detail in (*item.workings, sources):
                click.secho(f"      {detail}", dim=True)
        line("Balance", section.closing)
        click.echo()
