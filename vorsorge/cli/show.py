"""The commands that read: one member, or all."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

import click
from django.utils import timezone

from vorsorge.accounts import reading
from vorsorge.accounts.domain.chart import Kind
from vorsorge.accounts.domain.figures import Figures
from vorsorge.accounts.domain.records import CivilStatus
from vorsorge.cli import common, figures, output
from vorsorge.exchange import documents
from vorsorge.exchange.documents import Names
from vorsorge.members import employers, people
from vorsorge.rules.calendar import add_years
from vorsorge.rules.money import Money, plain, swiss


@click.command()
@click.argument("ahv_number", type=common.AHV, required=False)
@click.option("--all", "everyone", is_flag=True, help="Every member; as JSON, one a line.")
@common.on
@common.known_at
@click.option("--explain", is_flag=True, help="Trace each figure to events, rates and articles.")
@common.as_json
@common.needs_database
def show(
    ahv_number: str | None,
    everyone: bool,
    on: date | None,
    known_at: datetime | None,
    explain: bool,
    as_json: bool,
) -> None:
    """Show a member's figures on any day."""
    if everyone == bool(ahv_number):
        raise click.UsageError("give either an AHV number or --all")
    on, names = on or timezone.localdate(), Names(employers.names())
    if ahv_number:
        found = iter([reading.member(people.find(ahv_number), on, known_at)])
    else:
        found = reading.everyone(on, known_at)

    if everyone and not as_json and not explain:
        figures.show_all(found)
        return
    for person, result in found:
        sections = reading.explain(person, on, known_at) if explain else []
        known = names.with_relatives_of(person)
        if as_json:
            traced = {"explanation": documents.as_json(sections, known)} if explain else {}
            output.emit(figures.as_json(person, result, known, workings=explain) | traced)
        else:
            figures.show(person, result, known)
            if explain:
                figures.explain(result, sections, known)
                if result.employments:
                    output.pairs(_passed_on(result), title="On record")


@click.command("divorce-share")
@click.argument("ahv_number", type=common.AHV)
@click.option("--on", type=common.DAY, required=True, help="The day the proceedings were started.")
@common.known_at
@common.as_json
@common.needs_database
def divorce_share(ahv_number: str, on: date, known_at: datetime | None, as_json: bool) -> None:
    """Show what a member acquired during the marriage (Art. 22a FZG)."""
    person = people.find(ahv_number)
    found = reading.acquired(person, on, known_at)
    if as_json:
        output.emit({"ahv_number": person.ahv_number, **documents.as_json(found)})
        return
    rows = {
        f"Vested benefit on {on}": found.vested_benefit,
        "plus home withdrawals": found.home_withdrawals,
        (
            f"less {swiss(found.at_marriage)} at the marriage and own property, with interest"
        ): found.not_shared,
        "less the part of the withdrawals that came from these": found.home_withdrawals_not_shared,
        "Acquired during the marriage": found.acquired,
        "Half": found.half,
    }
    title = f"{person.label}, married on {found.married_on}"
    output.pairs(((label, swiss(amount)) for label, amount in rows.items()), title=title)


@click.command("pass-on")
@click.argument("ahv_number", type=common.AHV)
@common.on
@common.known_at
@common.as_json
@common.needs_database
def pass_on(ahv_number: str, on: date | None, known_at: datetime | None, as_json: bool) -> None:
    """Show the data that goes to the next institution with a vested benefit."""
    person, found = reading.member(people.find(ahv_number), on or timezone.localdate(), known_at)
    if as_json:
        exits = [each for each in found.employments if each.at_exit]
        output.emit(
            {
                "ahv_number": person.ahv_number,
                "on": str(found.on),
                "vested_benefit": plain(found.vested_benefit.amount),
                "vested_benefit_bvg": plain(found.vested_benefit.art18),
                "exits": [
                    {"on": str(each.ended), "plan": each.plan} | documents.as_json(each.at_exit)
                    for each in exits
                ],
                "pension": plain(found.pension),
                **documents.as_json(found.pass_on),
            }
        )
    else:
        output.pairs(_passed_on(found), title=f"{person.label}, on {found.on}")


def _passed_on(found: Figures) -> Iterator[tuple[str, str]]:
    def known(amount: Money | None) -> str:
        return "unknown" if amount is None else swiss(amount)

    def with_share(amount: Money | None, bvg_amount: Money | None) -> str:
        return "unknown" if amount is None else f"{swiss(amount)}, BVG {known(bvg_amount)}"

    data, held = found.pass_on, found.vested_benefit
    yield "Original entry", str(data.original_entry_date or "unknown")
    for each in found.employments:
        if each.at_exit:
            yield (
                f"At the exit on {each.ended}, {each.plan}",
                with_share(each.at_exit.amount, each.at_exit.art18),
            )
    yield "Vested benefit still held", with_share(held.amount, held.art18)
    if found.on >= add_years(found.birth_date, 50):
        yield "Vested benefit at 50", known(data.benefit_at_50)
    yield "Civil status", data.civil_status or "unknown"
    if data.civil_status is CivilStatus.MARRIED:
        yield "Married on", str(data.marriage_date or "unknown")
        yield "Vested benefit at marriage", known(data.benefit_at_marriage)
    yield "Withdrawn for a home", with_share(data.withdrawn, data.withdrawn_bvg)
    yield "Pledged", known(data.pledged)
    yield "Left to buy back after a divorce", with_share(data.divorce_gap, data.divorce_gap_bvg)
    if data.unknown:
        yield "Not reported by the former institution", ", ".join(data.unknown)
    for transfer in data.transfers:
        label = f"{transfer.kind.replace('_', ' ').capitalize()}, {transfer.on}"
        yield label, with_share(transfer.amount, transfer.bvg_amount)
        if transfer.kind is Kind.HOME_WITHDRAWAL:
            yield "  vested benefit before it", known(transfer.benefit_before)
    yield "Yearly pension drawn", swiss(found.pension)
    yield "Years with a retirement lump sum", ", ".join(map(str, data.capital_years)) or "none"
    yield "Health reservation until", str(data.reservation_until or "none")
    yield "Maintenance notice of", str(data.maintenance_notice or "none")


@click.command()
@click.argument("ahv_number", type=common.AHV)
@common.known_at
@common.as_json
@common.needs_database
def history(ahv_number: str, known_at: datetime | None, as_json: bool) -> None:
    """List a member's events, in the order in which they were recorded."""
    person = people.find(ahv_number)
    names = Names(employers.names()).with_relatives_of(person)
    events = [
        {
            "version": entry.row.version,
            "value_date": str(entry.row.value_date),
            "recorded_at": timezone.localtime(entry.row.recorded_at).isoformat(),
            "actor": entry.row.actor,
            "type": entry.row.type,
            "reference": entry.reference,
            "reversed": entry.reversed,
            "details": documents.as_json(entry.event, names),
        }
        for entry in reading.timeline(person, known_at)
    ]
    if as_json:
        output.emit({"ahv_number": person.ahv_number, "events": events})
        return
    grid = output.table(
        "#>", "Value date", "Recorded", "Event", "Reference", "Details", title=person.label
    )
    for each in events:
        grid.add_row(
            str(each["version"]),
            each["value_date"],
            each["recorded_at"][:19].replace("T", " "),
            each["type"] + (" (reversed)" if each["reversed"] else ""),
            each["reference"],
            _details(each["details"]),
        )
    output.show(grid)


def _details(details: dict[str, Any]) -> str:
    amounts = details.get("amounts", {})
    fields = (
        f"{key} {value}"
        for key, value in details.items()
        if key != "amounts" and value not in (None, False, "", [])
    )
    lines = (
        f"  {account}: " + ", ".join(f"{kind} {amount}" for kind, amount in kinds.items())
        for account, kinds in amounts.items()
    )
    return "\n".join([", ".join(fields), *lines])


COMMANDS = (show, divorce_share, pass_on, history)
