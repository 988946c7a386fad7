"""A member's figures and their explanation, as text and as JSON."""

from collections.abc import Iterable, Sequence
from typing import Any, Final

import click
from msgspec.structs import asdict

from vorsorge.accounts.domain import wording
from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.explanation import AccountYear
from vorsorge.accounts.domain.figures import Figures
from vorsorge.cli import output
from vorsorge.exchange import documents
from vorsorge.exchange.documents import Names
from vorsorge.members.models import Person
from vorsorge.rules.money import percent, swiss

_ALWAYS: Final = {
    "insured_salary": "Insured salary",
    "bvg_salary": "BVG coordinated salary",
    "balance": "Retirement balance",
    "bvg_balance": "BVG shadow account",
}
_UNLESS_ZERO: Final = {
    "projected_balance": "Projected balance",
    "projected_pension": "Projected pension, a year",
    "disability_pension": "Insured disability pension",
    "spouse_pension": "Insured spouse's pension",
    "child_pension": "Insured child's pension",
    "pension": "Pension in payment, a year",
    "pension_cut": "Cut for over-compensation",
    "buy_in_max": "Largest buy-in",
    "home_withdrawal_max": "Largest home withdrawal",
    "due": "Due and not paid",
    "claim": "Overpaid",
}
_LABELS: Final = {**_ALWAYS, "vested_benefit": "Vested benefit", **_UNLESS_ZERO}


def as_json(
    person: Person, figures: Figures, names: Names, *, workings: bool = False
) -> dict[str, Any]:
    identity = {name: getattr(person, name) for name in ("ahv_number", "last_name", "first_name")}
    document: dict[str, Any] = identity | documents.as_json(figures, names)
    if not workings:
        del document["workings"]
    return document


def _lines(figures: Figures, names: Names) -> list[tuple[str, str]]:
    vested = figures.vested_benefit
    lines = [("Status", figures.status.replace("_", " ")), ("Born", str(figures.birth_date))]
    lines += [("Pension from", str(figures.retirement_date))] * bool(figures.retirement_date)
    degrees = {
        "Incapacity to work": figures.incapacity_pct,
        "Degree of disability": figures.disability_pct,
    }
    lines += [(label, f"{percent(degree)}%") for label, degree in degrees.items() if degree]
    lines += [(label, swiss(getattr(figures, name))) for name, label in _ALWAYS.items()]
    if vested.amount:
        lines.append(("Vested benefit", swiss(vested.amount)))
    if vested.amount != figures.due:
        for article, amount in (
            ("15 or 16", vested.art15),
            ("17", vested.art17),
            ("18", vested.art18),
        ):
            lines += [(f"  Art. {article} FZG", swiss(amount))] * bool(vested.amount)
    lines += [
        (label, swiss(own))
        for name, label in _UNLESS_ZERO.items()
        if (own := getattr(figures, name))
    ]
    for each in figures.dependants:
        who = f"{names.people[each.person].first_name} {names.people[each.person].last_name}"
        lines += [(f"Pension of {who} ({each.relation})", swiss(each.pension))] * bool(each.pension)
        lines += [(f"Lump sum due to {who} ({each.relation})", swiss(each.lump_sum))] * bool(
            each.lump_sum
        )
    return lines


def show(person: Person, figures: Figures, names: Names) -> None:
    output.pairs(_lines(figures, names), title=f"{person.label}, on {figures.on}")
    grid = output.table(
        "Employer",
        "Plan",
        "Status",
        "Since",
        "Level>",
        "Salary>",
        "Insured>",
        "Balance>",
        "BVG balance>",
    )
    for each in figures.employments:
        amounts = (each.salary, each.insured_salary, each.balance, each.bvg_balance)
        status = "passive part" if each.passive else each.status.replace("_", " ")
        grid.add_row(
            names.employers[each.employer],
            each.plan,
            f"{status}, {each.ended}" if each.ended else status,
            str(each.since),
            f"{percent(each.employment_pct)}%",
            *map(swiss, amounts),
        )
    if figures.employments:
        output.show(grid)
    if remarks := list(_remarks(figures)):
        click.echo("\n".join(remarks) + "\n")


def _remarks(figures: Figures) -> Iterable[str]:
    for each in figures.employments:
        if left := each.at_exit:
            amounts = (
                f"Art. 15 or 16 {swiss(left.art15)}, Art. 17 {swiss(left.art17)}, Art. 18 "
                f"{swiss(left.art18)}"
            )
            yield f"At the exit on {each.ended}: {amounts}."
        if plan := each.primacy:
            yield (
                f"Target pension {swiss(plan.target_pension)} for {plan.years} years of service, "
                f"of which the balance stands for {plan.years_acquired}."
            )
        if rights := each.average:
            yield (
                f"Plan {each.plan}: pension rate {percent(rights.pension_rate_pct)}% for an entry "
                f"at {rights.entry_age:g}; {swiss(rights.paid_in)} paid in {rights.years:g} years; "
                f"further pension bought {swiss(rights.bought_pension)}."
            )
        if each.points:
            value, *points = asdict(each.points).items()
            if held := [f"{name.replace('_', ' ')} {swiss(n)}" for name, n in points if n]:
                yield f"Plan {each.plan}, in points at {value[1]}: {', '.join(held)}."
        if each.mandatory_balance is not None:
            yield f"The plan's mandatory part is {swiss(each.mandatory_balance)}."
    if figures.interim_interest:
        yield "Includes interest at the interim rate: the board has yet to decide."
    yield from (
        f"Held: the payment of event #{hold.version}, as {hold.reason}." for hold in figures.holds
    )
    yield from (f"Flagged: event #{flag.event}, as {flag.reason}." for flag in figures.flags)
    if figures.pass_on.unknown and (figures.balance or figures.insured_salary):
        columns = ", ".join(figures.pass_on.unknown)
        yield f"Unknown, and counted as none until `vorsorge book past` states them: {columns}."
    yield from (f"Note: {note}." for note in figures.notes)


def show_all(found: Iterable[tuple[Person, Figures]]) -> None:
    """Line by line, since a table would have to hold the whole fund before printing."""
    columns = {**_ALWAYS, "pension": "Pension"}
    click.echo("".join(f"{label:>24}" for label in columns.values()) + "  Member")
    for person, figures in found:
        amounts = "".join(f"{swiss(getattr(figures, name)):>24}" for name in columns)
        click.echo(f"{amounts}  {person.label} ({figures.status.replace('_', ' ')})")


def compare(before: Figures, after: Figures, names: Names, title: str) -> None:
    grid = output.table(f"On {after.on}", "Before>", "After>", title=title)
    old, new = dict(_lines(before, names)), dict(_lines(after, names))
    for label in old | new:
        grid.add_row(label, old.get(label, ""), new.get(label, ""))
    output.show(grid)
    for remark in _remarks(after):
        click.echo(remark)


def explain(figures: Figures, sections: Sequence[AccountYear], names: Names) -> None:
    for section in sections:
        _explain_account(section, names)
    for name, label in _LABELS.items():
        if workings := [each for each in figures.workings.get(name, ()) if each]:
            amount = (
                figures.vested_benefit.amount
                if name == "vested_benefit"
                else getattr(figures, name)
            )
            click.secho(f"{label:<62}{swiss(amount):>16}", bold=True)
            for working in workings:
                click.secho(f"      {working}", dim=True)


def _explain_account(section: AccountYear, names: Names) -> None:
    def line(label: str, amount: int | None) -> None:
        if amount is not None:
            shown = documents.years if section.account is Account.SERVICE else swiss
            click.echo(f"  {label:<60}{shown(amount):>16}")

    def events(word: str, versions: Sequence[int]) -> list[str]:
        return [f"{word} {', '.join(f'#{each}' for each in versions)}"] if versions else []

    holder = f"employment {abs(section.employment)} in {section.plan}"
    if section.employment < 0:
        holder = f"passive part of {holder}"
    elif not section.employment:
        holder = names.people[section.dependant].label if section.dependant > 0 else "the member"
    click.secho(f"{section.year}, {holder}: {wording.ACCOUNTS[section.account]}", bold=True)
    line("Opening balance", section.opening)
    for item in section.items:
        line(item.title, item.amount)
        posted = events("posted by", item.postings) or ["not posted"] * bool(item.amount)
        sources = "; ".join([item.basis, *events("from", item.facts), *posted])
        for detail in (*item.workings, sources):
            click.secho(f"      {detail}", dim=True)
    line("Balance", section.closing)
    click.echo()
