"""An employer's salary list and a former fund's exit data, both waiting for their review."""

import csv
from datetime import date
from pathlib import Path

from vorsorge.accounts import reading
from vorsorge.accounts.domain.figures import Status
from vorsorge.accounts.models import Placement
from vorsorge.books import setup
from vorsorge.books.payroll.departures import Departure
from vorsorge.books.payroll.models import Declaration
from vorsorge.books.payroll.reports import ExitData, Gap, Item, Items, Particulars
from vorsorge.demo.life import CLINIC, ahv_number
from vorsorge.exchange.payroll import intake
from vorsorge.members.models import Employer, Person
from vorsorge.rules.calendar import ONE_DAY, add_years
from vorsorge.rules.money import FRANC, chf, divide, percent, plain

_LISTED = 12
_HEADER = "AHV-Nr.;Name;Vorname;Geburtsdatum;Geschlecht;Mutationsart;Datum;Jahreslohn;Pensum;Plan"


def declare(folder: Path, today: date, actor: str) -> None:
    """A round of raises with one slip of the pen, and an entry."""
    from vorsorge.exchange.payroll import fzl_writing  # with lxml, which slows a command's start

    if Declaration.objects.exists():
        return
    clinic, first = Employer.objects.get(name=CLINIC), today.replace(day=1)
    placed = Placement.objects.filter(employer=clinic.pk, last=None).order_by("stream")
    some = Person.objects.filter(pk__in=list(placed.values_list("stream", flat=True)[:_LISTED]))
    staff = [
        each for each in reading.everyone(first, among=some) if each[1].status is Status.ACTIVE
    ]
    if not staff:
        return
    rows = [[ahv_number(0, 9), "Exemple", "Zoé", "14.03.1996", "w", "Eintritt"]]
    rows[0] += [f"{first:%d.%m.%Y}", "68900.00", "80%", "comfort"]
    for index, (person, figures) in enumerate(staff):
        job = next(e for e in figures.employments if e.employer == clinic.pk and not e.ended)
        salary = divide(job.salary * 102, 1000 if index == 1 else 100, 10 * FRANC)
        names = [person.ahv_number, person.last_name, person.first_name, "", "", "Änderung"]
        rows.append([*names, rows[0][6], plain(salary), f"{percent(job.employment_pct)}%", ""])
    with (folder / "salaries.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows([_HEADER.split(";"), *rows])
    intake.salaries(folder / "salaries.csv", actor, clinic)

    person, figures = staff[0]
    who = Particulars(person.ahv_number, person.last_name, person.first_name, figures.birth_date)
    data = ExitData(
        divorce=False,
        on=first - ONE_DAY,
        amount=chf("18430.55"),
        bvg_amount=chf("11206.10"),
        value_date=first,
        withdrawals=Items(gap=Gap.NONE),
        buy_ins=Items((Item(add_years(first, -12), chf(5_000)),)),
        pledges=Items(gap=Gap.NONE),
    )
    sender = setup.Holder("Freizügigkeitsstiftung Beispiel", "Musterweg", "1", "3000", "Bern")
    receiver = fzl_writing.Receiver(setup.holder().name, setup.require().bank.iban)
    content = fzl_writing.write(Departure(who, data, None, "sample"), sender, receiver, first)
    (folder / "exit-data.xml").write_bytes(content)
    intake.exit_data(folder / "exit-data.xml", actor)
