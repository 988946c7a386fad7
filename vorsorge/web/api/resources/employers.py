from datetime import date

from msgspec import Struct

from vorsorge.office import access, employers, exports
from vorsorge.office.access import Identity, User
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.money import Money, Rate
from vorsorge.web.api.inputs import Input, OfYear, Paged, Year
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import copied, each_of, page_of
from vorsorge.web.api.resources.runs import Started

api = Router("Employers")

_SEE_STAFF = (Right.READ_MEMBERS, Right.OWN_STAFF)


class Employer(Struct):
    id: int
    name: str


class ListedEmployer(Employer):
    members: int
    """The people insured on the day."""


class Employee(Struct):
    """One person's time in one plan within a year. It shows no balance and no health data."""

    member: Identity
    plan: str
    first: date
    last: date
    salary: Money
    """The annual salary that the employer reported, as on the `last` day."""
    employment_pct: Rate
    employee_contributions: Money
    """What is owed for these days: savings, risk, cost and recovery, less any relief."""
    employer_contributions: Money


class EmployerName(Input, kw_only=True):
    name: str


class Employers(Paged, kw_only=True):
    on: date | None = None
    """By default today."""


class Staff(Paged, kw_only=True):
    year: Year


@api.get("employers/", Right.READ_FUND, Right.OWN_STAFF)
def list_employers(user: User, query: Employers) -> Page[ListedEmployer]:
    """By name. An employer finds only itself."""
    page = page_of(employers.listing(user, query.on), query, lambda each: each.id)
    return each_of(page, lambda each: copied(ListedEmployer, each))


@api.create("employers/", Right.BOOK)
def create_employer(user: User, body: EmployerName) -> Employer:
    return copied(Employer, employers.create(user, body.name))


@api.get("employers/<int:employer_id>/", *_SEE_STAFF)
def get_employer(user: User, employer_id: int) -> Employer:
    return copied(Employer, access.employer(user, employer_id))


@api.patch("employers/<int:employer_id>/", Right.BOOK)
def rename_employer(user: User, employer_id: int, body: EmployerName) -> Employer:
    """Files and transactions must use the new name from then on."""
    return copied(Employer, employers.rename(user, employer_id, body.name))


@api.get("employers/<int:employer_id>/staff/", *_SEE_STAFF)
def list_staff(user: User, employer_id: int, query: Staff) -> Page[Employee]:
    """By name, up to the year's end or today. `limit` counts people, who may have several lines."""
    page = employers.staff(user, employer_id, query.year, **query.page)
    return each_of(page, lambda each: copied(Employee, each, member=each.identity))


@api.start("employers/<int:employer_id>/staff/export/", *_SEE_STAFF)
def export_staff(user: User, employer_id: int, body: OfYear) -> Started:
    """The run's file is a workbook."""
    return Started.by(user, exports.contributions.start(user, employer_id, body.year))
