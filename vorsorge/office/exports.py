"""Workbooks to download. They hold what the user's pages would show, and no more."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from vorsorge.accounts import fund
from vorsorge.accounts.models import ClosedYear
from vorsorge.accounts.store import bulk, streams
from vorsorge.exchange import who
from vorsorge.exchange.workbooks import Value, workbook
from vorsorge.members.employers import names as employer_names
from vorsorge.members.models import Person
from vorsorge.office import access, employers, labels, members, shelf
from vorsorge.office.access import READ, Identity, Topic, User
from vorsorge.office.errands import errand
from vorsorge.office.roles import Right
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import PERCENT
from vorsorge.valuation.sections import Column, money_columns

CONTENT_TYPE: Final = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True)
class Export:
    name: str
    """A file name with nothing in it that a user wrote."""
    content: bytes


def _check_day(user: User, on: date, known_at: datetime | None = None) -> None:
    access.require(user, Right.READ_FIGURES)
    fund.current(known_at).rules.law(on.year)


@errand(
    "export_figures", gettext_lazy("Export of the figures"), Right.READ_FIGURES, check=_check_day
)
def figures(user: User, on: date, known_at: datetime | None = None) -> Export:
    """Every member's, on a day."""
    _check_day(user, on, known_at)
    named = access.may(user, Right.READ_MEMBERS)
    amounts = {
        "insured_salary": _("Insured salary"),
        "bvg_salary": _("Coordinated salary"),
        "balance": _("Retirement balance"),
        "bvg_balance": _("BVG share"),
        "projected_balance": _("Projected balance"),
        "projected_pension": _("Projected pension"),
        "disability_pension": _("Disability pension"),
        "spouse_pension": _("Spouse's pension"),
        "child_pension": _("Child's pension"),
        "pension": _("Pension in payment"),
        "buy_in_max": _("Largest buy-in"),
        "home_withdrawal_max": _("Largest home withdrawal"),
    }
    texts = (_("Date of birth"), _("Sex"), _("Status"), _("Employer"), _("Plan"))
    columns = [
        *who.columns(named),
        *map(Column, texts),
        *money_columns(*amounts.values(), _("Vested benefit")),
    ]

    def rows() -> Iterator[list[Value]]:
        for chunk in streams.in_chunks(streams.member_heads()):
            for member in members.figures_of(user, chunk, on, known_at):
                found = member.figures
                parts = [each for each in found.employments if not each.ended] or found.employments
                yield [
                    *_cells(member.identity),
                    found.birth_date,
                    found.sex,
                    str(labels.STATUSES[found.status]),
                    ", ".join(sorted({member.names.employers[each.employer] for each in parts})),
                    ", ".join(sorted({each.plan for each in parts})),
                    *(getattr(found, name) for name in amounts),
                    found.vested_benefit.amount,
                ]

    return as_workbook(user, f"figures-{on}", _("Figures"), f"{on:%d.%m.%Y}", columns, rows())


def _check_closed(user: User, year: int) -> None:
    access.require(user, Right.READ_FIGURES)
    if not min(fund.current().rules.laws) <= year <= fund.current().closed_through:
        raise Refusal(_("The year %(year)s is not closed.") % {"year": year}, field="year")


@errand(
    "export_roll_forward",
    gettext_lazy("Export of the roll-forward"),
    Right.READ_FIGURES,
    check=_check_closed,
)
def roll_forward(user: User, year: int) -> Export:
    """Of a closed year, for each member, plan and employer, with all later corrections."""
    _check_closed(user, year)
    flows = {
        "opening": _("Opening balance"),
        "contributions": _("Savings contributions"),
        "deposits": _("Deposits"),
        "withdrawals": _("Withdrawals"),
        "interest": _("Interest"),
        "closing": _("Closing balance"),
    }
    flows |= {f"bvg_{name}": f"{label} ({_('BVG share')})" for name, label in flows.items()}
    named, names = access.may(user, Right.READ_MEMBERS), employer_names()
    columns = [
        *who.columns(named),
        Column(_("Employer")),
        Column(_("Plan")),
        *money_columns(*flows.values()),
    ]

    def rows() -> Iterator[list[Value]]:
        for chunk in streams.in_chunks(streams.member_heads()):
            people = Person.objects.in_bulk(chunk)
            lines = ClosedYear.objects.filter(streams.among(chunk), year=year)
            ordered = lines.order_by("stream", "plan", "employer")
            for stream, employer, *rest in ordered.values_list(
                "stream", "employer", "plan", *flows
            ):
                yield [*_cells(access.identity(user, people[stream])), names[employer], *rest]

    return as_workbook(user, f"roll-forward-{year}", _("Roll-forward"), str(year), columns, rows())


@errand(
    "export_contributions",
    gettext_lazy("Export of salaries and contributions"),
    Right.READ_MEMBERS,
    Right.OWN_STAFF,
    check=lambda user, employer_id, year: access.employer(user, employer_id),
)
def contributions(user: User, employer_id: int, year: int) -> Export:
    """The lines of `employers.staff`."""
    employer = access.employer(user, employer_id)
    people = employers.staff_of(employer, year).order_by("search_key")
    columns = [
        *who.columns(named=True),
        *map(Column, (_("Plan"), _("First day"), _("Last day"))),
        Column(_("Level of employment"), "percent"),
        *money_columns(
            _("Annual salary"), _("Employee's contributions"), _("Employer's contributions")
        ),
    ]
    rows = (
        [
            *_cells(line.identity),
            line.plan,
            line.first,
            line.last,
            line.employment_pct / PERCENT,
            line.salary,
            line.employee_contributions,
            line.employer_contributions,
        ]
        for chunk in bulk.chunked(people)
        for line in employers.lines_of(employer, year, chunk)
    )
    name = f"contributions-{employer.pk}-{year}"
    return as_workbook(user, name, _("Contributions"), f"{employer.name}, {year}", columns, rows)


def as_workbook(
    user: User,
    name: str,
    title: str,
    subject: str,
    columns: Sequence[Column],
    rows: Iterable[Sequence[Value]],
) -> Export:
    with TemporaryDirectory(dir=shelf.folder()) as scratch:
        path = Path(scratch) / f"{name}.xlsx"
        with workbook(path, f"{title}: {subject}") as book:
            book.table(title, columns, rows)
        access.log(access.require(user, *Right), READ, Topic.EXPORT, [None], name)
        return Export(path.name, path.read_bytes())


def _cells(person: Identity) -> list[Value]:
    if person.ahv_number is None:
        return [str(person.id)]
    return [person.ahv_number, person.last_name, person.first_name]
