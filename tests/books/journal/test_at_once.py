"""Two connections. The first keeps its transaction open for the second."""

from datetime import date

import pytest
from django.db.models import Q

from tests.office.test_at_once import collide
from tests.processes import shared_fund, site
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import journalising, periods, vouchers
from vorsorge.books.journal.models import Closing
from vorsorge.books.journal.vouchers import Voucher

__all__ = ["collide", "shared_fund", "site"]

JANUARY = date(2025, 1, 1)


@pytest.fixture
def fund(shared_fund):
    return shared_fund


def test_overlapping_runs_and_closings_book_everything_once(fund, anna, collide):
    def journalise():
        return journalising.journalise(Q(), "test")

    def charge(day):
        sides = AccountRole.BANK_CHARGES, AccountRole.BANK
        return lambda: vouchers.record([Voucher(day, "test", 1, *sides, 500)])

    assert collide(journalise, journalise).members == 0
    collide(charge(JANUARY), lambda: periods.close(JANUARY, "test"))
    collide(lambda: periods.close(date(2025, 2, 1), "test"), charge(date(2025, 2, 2)))

    assert [each.entries for each in Closing.objects.order_by("period")] == [2, 0]
    assert periods.Months.of("2025-03").entries().count() == 1
    assert fund.verify()["ok"]
