from itertools import count

import pytest
from django.contrib.auth import get_user_model
from django.core.files.base import ContentFile

from tests.processes import shared_fund, site
from vorsorge.exchange.tables.files import sheets
from vorsorge.members import people
from vorsorge.members.models import Employer
from vorsorge.office import stating
from vorsorge.office.models import Profile
from vorsorge.rules.errors import Refusal

__all__ = ["shared_fund", "site"]

IBAN, OTHER_IBAN = "CH9300762011623852957", "DE89370400440532013000"  # the registry's examples
_numbers = count()


def user(role, **whose):
    made = get_user_model().objects.create(username=f"{role}-{next(_numbers)}")
    Profile.objects.create(user=made, role=role, **whose)
    return made


def pk(member):
    return people.find(member.ahv_number).pk


def login(member):
    return user("member", person_id=pk(member))


def employer(name="Beispiel AG"):
    return Employer.objects.get(name=name)


def file(path):
    return [ContentFile(path.read_bytes(), path.name)]


def cells(fund, export):
    """A workbook's rows below its heading, each by column title."""
    path = fund.folder / export.name
    path.write_bytes(export.content)
    _, titles, *rows = ([str(cell) for cell in each.cells] for each in sheets(path)[0].records())
    return [dict(zip(titles, row, strict=True)) for row in rows]


def faults(call, *arguments):
    with pytest.raises(Refusal) as refused:
        call(*arguments)
    return {each.field: str(each) for each in stating.causes(refused.value)}


@pytest.fixture
def clerk(fund):
    return user("clerk")


@pytest.fixture
def approver(fund):
    return user("approver")


@pytest.fixture
def anna(fund):
    """41 in 2026, so she saves 10% of 80,000 less 26,460, which is 5,354, at 1.25%."""
    return fund.join(
        "2026-01-01",
        first_name="Anna",
        opening_balance=50_000,
        opening_bvg_balance=30_000,
        civil_status="single",
    )
