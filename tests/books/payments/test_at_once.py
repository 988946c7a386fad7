"""Two runs on connections of their own. The first keeps its transaction open for the second."""

from datetime import date
from functools import partial

import pytest
from django.db import IntegrityError, transaction
from django.utils import timezone

from tests.office.test_at_once import collide
from tests.processes import shared_fund, site
from vorsorge.accounts.store import streams
from vorsorge.books.payments import filing, pensions
from vorsorge.books.payments.models import Item, Payable, Payment, PaymentFile
from vorsorge.tasks.kinds.payments import write

__all__ = ["collide", "shared_fund", "site"]

SEPTEMBER, OCTOBER = date(2026, 9, 1), date(2026, 10, 1)


@pytest.fixture
def fund(shared_fund):
    return shared_fund


def test_two_runs_at_once_pay_once_and_the_database_refuses_a_second_file(books, collide):
    books.pensioner()
    ids = list(streams.member_heads().values_list("stream", flat=True))

    def run(month):
        return partial(pensions.make_payable, ids, month, "test")

    collide(run(SEPTEMBER), run(SEPTEMBER))
    collide(run(OCTOBER), run(OCTOBER))
    close = partial(filing.close_month, SEPTEMBER, write, "test", timezone.now())
    assert collide(close, close) == PaymentFile.objects.get()
    close = partial(filing.close_month, OCTOBER, write, "test", timezone.now())
    assert collide(close, partial(filing.between_runs, write, "test", timezone.now())) is None

    assert list(Payable.objects.values_list("amount", flat=True)) == [200_000] * 2
    first, second = Payment.objects.order_by("pk")
    with pytest.raises(IntegrityError), transaction.atomic():
        Item.objects.create(payment=second, payable=first.payables.get())


def test_a_worker_makes_the_months_file(books, site):
    site.use_broker()
    for _ in range(3):
        books.pensioner()
    worker = site.worker()

    paid = site.start("pay", "2026-10", "--out", site.folder / "pain.xml", "--json").json()

    assert (paid["payments"], paid["amount"]) == (3, "12000.00")
    worker.wait_for(lambda: worker.stderr.count(" succeeded ") >= 2, "its two chunks")
    assert worker.stop() == 0
