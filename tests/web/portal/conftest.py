import re
from html import unescape
from uuid import uuid4

import pytest
from django.test import Client

from vorsorge.members import people
from vorsorge.office.roles import Role
from vorsorge.web.login import invitations


def user_of(role, **whose):
    return invitations.create_user(f"{uuid4().hex}@example.org", role, **whose)


def login(ahv_number=None, *, employer=None):
    """A client in English, as the member with that number or as an employer."""
    client = Client(headers={"accept-language": "en"})
    if employer:
        client.force_login(user_of(Role.EMPLOYER, employer=employer))
    else:
        client.force_login(user_of(Role.MEMBER, person=people.find(ahv_number)))
    return client


def text(response, status=200):
    """What a reader sees below the menu, with single spaces."""
    assert response.status_code == status
    main = response.content.decode().partition("<main")[2].partition(">")[2]
    main = re.sub(r"<[^>]*>", " ", re.sub(r"</?strong>", "", main))
    return " ".join(unescape(main).split())


@pytest.fixture
def anna(fund):
    """On 20 December 2026, 350 days into the year, under the law's minimum:

    | Year | Opening   | Interest at 1.25% | Credit of 10%        |
    | 2024 | 50,000.00 | 625.00            | 5,427.50 (of 54,275) |
    | 2025 | 56,052.50 | 700.66            | 5,354.00 (of 53,540) |
    | 2026 | 62,107.16 | 754.77            | 5,205.28             | gives 68,067.21
    """
    opening = {"opening_balance": 50_000, "opening_bvg_balance": 30_000}
    member = fund.join("2024-01-01", first_name="Anna", sex="f", **opening)
    fund.close_year(2025)
    member.client = login(member.ahv_number)
    return member


@pytest.fixture
def senior(fund):
    """He has 193,200 on reaching 65 on 30 June 2025, which at 6.8% is 1,094.80 a month."""
    opening = {"opening_balance": 192_000, "opening_bvg_balance": 192_000}
    member = fund.join("2025-01-01", born="1960-06-15", salary=20_000, **opening)
    member.client = login(member.ahv_number)
    return member
