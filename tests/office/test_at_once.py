"""Two users on connections of their own. The first keeps its transaction open for the second."""

from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial

import pytest
from django.db import transaction

from tests.office.conftest import login, pk, user
from vorsorge.office import approvals, idempotency, requests, simulations, transactions
from vorsorge.rules.errors import Refusal


@pytest.fixture
def fund(shared_fund):
    return shared_fund


@pytest.fixture
def collide(site):
    def elsewhere(call):
        with site.connected():
            return call()

    def both(first, second, *, waits=True):
        with ThreadPoolExecutor(1) as pool, transaction.atomic():
            first()
            other = pool.submit(elsewhere, second)
            wait([other], timeout=0.5 if waits else 20)
            assert other.done() != waits
        return other.result()

    return both


def test_two_approvers_at_once_pay_once(anna, clerk, collide):
    anna.book("exit", "2026-05-31")
    stated = {"date": "2026-06-30", "amount": 1_000}
    waiting = transactions.book(clerk, pk(anna), "payout", stated).approval

    collide(*(partial(approvals.approve, user("approver"), waiting.pk) for _ in range(2)))

    assert len(anna.events("vested_benefit_paid")) == 1


def test_one_key_sent_twice_at_once_books_once(anna, clerk, collide):
    def send(key, amount):
        def write():
            stated = {"date": "2026-06-30", "amount": amount}
            return transactions.book(clerk, pk(anna), "buy_in", stated).preview.after.balance

        return partial(idempotency.once, clerk, key, amount, write)

    assert collide(send("a", 100), send("a", 100)).replayed
    with pytest.raises(idempotency.KeyReused):
        collide(send("b", 200), send("b", 300))
    assert [each["details"]["amount"] for each in anna.events("bought_in")] == ["100.00", "200.00"]


def test_a_booking_keeps_a_withdrawal_of_its_request_waiting_but_no_simulation(
    anna, clerk, collide
):
    me = login(anna)
    first, second = (requests.send(me, "buy_in", {"amount": each}).pk for each in (1, 2))
    simulate = partial(simulations.simulate, me, pk(anna), "buy_in", {"amount": 5})

    collide(partial(requests.book, clerk, first), simulate, waits=False)
    with pytest.raises(Refusal, match="decided already"):
        collide(partial(requests.book, clerk, second), partial(requests.withdraw, me, second))
