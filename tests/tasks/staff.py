"""Six like members, whose year 2024 can be worked out by hand."""

from collections import Counter
from decimal import Decimal

from tests.fund import Member
from vorsorge.accounts.models import StoredEvent

SIZE = 6
CREDIT = Decimal("5427.50")  # 10% at age 39, of 80,000 less the deduction of 25,725
INTEREST = Decimal("125.00")  # 1.25% of 10,000
CLOSING = 10_000 + CREDIT + INTEREST


def rows(fund, size=SIZE, **columns):
    opening = {"opening_balance": 10_000, "opening_bvg_balance": 4_000}
    return [fund.member_row("2024-01-01", **opening | columns) for _ in range(size)]


def hire(fund, size=SIZE, **columns):
    hired = rows(fund, size, **columns)
    fund.import_members(hired)
    return [Member(fund, row) for row in hired]


def postings(cause):
    """How many postings with this cause each member has, for those who have any."""
    posted = StoredEvent.objects.filter(type="posted").order_by("stream")
    return list(Counter(each.stream for each in posted if f'"{cause}"' in each.payload).values())


def assert_closed_once(fund, size=SIZE):
    assert postings("year_end") == [1] * size
    assert StoredEvent.objects.filter(type="year_closed").count() == size + 1  # and the fund
    assert Decimal(fund.verify()["posted_balance"]) == size * CLOSING
    status = fund.json("status")
    assert (status["closed_through"], status["unfinished_runs"]) == (2024, [])


def assert_full_report(report, size=SIZE):
    assert report["members"] == size
    assert Decimal(report["interest"]) == size * INTEREST
    assert Decimal(report["closing_balance"]) == size * CLOSING
