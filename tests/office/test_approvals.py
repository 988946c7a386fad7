from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from tests.fund import chf
from tests.office.conftest import IBAN, OTHER_IBAN, faults, login, pk, user
from vorsorge.accounts.domain.catalogue import FACTS, TYPES
from vorsorge.accounts.store.codec import type_of
from vorsorge.office import approvals, details, forms, outflows, rules, transactions
from vorsorge.office.access import Denied
from vorsorge.office.models import Approval
from vorsorge.office.proposals import Outdated
from vorsorge.rules.errors import Refusal

HOME = {"date": "30.06.2026", "amount": "20'000"}
END = "2026-12-31"
UNTOUCHED = chf(50_000 + 625 + 5_354)


def test_a_preview_shows_the_effect_and_books_nothing(fund, anna, clerk):
    stated = {"date": date(2026, 12, 20), "amount": Decimal("1000.50"), "own_property": None}

    preview = transactions.preview(clerk, pk(anna), "buy_in", stated)

    assert preview.after.balance - preview.before.balance == 100_050
    assert not preview.needs_approval
    assert anna.balance(END) == UNTOUCHED


def test_every_fault_of_a_form_comes_with_its_field(anna, clerk):
    stated = {"amount": "a lot", "ground": "emigration"}

    assert faults(transactions.book, clerk, pk(anna), "buy_in", stated).keys() == {
        "date",
        "amount",
        "ground",
    }


def test_every_type_has_a_form_and_every_watched_fact_exists():
    described = {form.name: form for form in forms.of_transactions()}
    relation = next(each for each in described["dependant"].fields if each.name == "relation")

    assert described.keys() == TYPES.keys()
    assert described["transfer_in"].required == ["date", "amount", "bvg_amount"]
    assert ("spouse", "Spouse") in relation.choices
    assert {*outflows.PAYMENTS, *outflows.DEPOSITS} <= set(map(type_of, FACTS))


def test_a_withdrawal_is_booked_once_and_only_when_a_second_person_approves(
    fund, anna, clerk, approver
):
    waiting = transactions.book(clerk, pk(anna), "home_withdrawal", HOME).approval
    again = transactions.book(clerk, pk(anna), "home_withdrawal", HOME).approval
    assert again == waiting
    assert anna.balance(END) == UNTOUCHED

    review = approvals.review(approver, waiting.pk)
    assert [each.amount for each in review.outflows] == [2_000_000]
    assert review.may_approve
    assert review.preview.after.pass_on.withdrawn == 2_000_000

    approvals.approve(approver, waiting.pk)
    approvals.approve(user("approver"), waiting.pk)
    assert anna.balance(END) == UNTOUCHED - 20_125  # with half a year's interest
    assert anna.events("home_withdrawn")[0]["actor"] == approver.profile.actor
    assert fund.verify()["ok"]


@pytest.mark.parametrize("type_", ["payout", "divorce_out", "pledge_realisation"])
def test_every_other_way_out_waits_too(anna, clerk, type_):
    anna.book("pledge", "2026-02-01", amount=30_000)
    if type_ == "payout":
        anna.book("exit", "2026-05-31")

    outcome = transactions.book(clerk, pk(anna), type_, HOME)

    assert [(each.type, each.amount) for each in outcome.preview.outflows] == [(type_, 2_000_000)]
    assert outcome.approval.status == "waiting"


def test_a_reversal_waits_if_it_returns_a_deposit_or_revives_a_payment(anna, clerk):
    def waits(reference):
        stated = {"date": "2026-12-01", "reverses": reference}
        return transactions.preview(clerk, pk(anna), "reversal", stated).needs_approval

    deposit = anna.book("transfer_in", "2026-02-01", amount=1_000, bvg_amount=0)
    salary = anna.book("salary", "2026-03-01", amount=90_000)
    payment = anna.book("home_withdrawal", "2026-06-30", amount=20_000)
    assert (waits(deposit), waits(salary), waits(payment)) == (True, False, False)
    assert waits(anna.reverse(payment))
    assert not waits(anna.reverse(deposit))


def test_nobody_approves_their_own_not_even_in_the_database(anna, approver):
    waiting = transactions.book(approver, pk(anna), "home_withdrawal", HOME).approval

    with pytest.raises(Denied, match="someone else"):
        approvals.approve(approver, waiting.pk)
    with pytest.raises(IntegrityError), transaction.atomic():
        Approval.objects.update(status="approved", decided_by=approver.profile)
    assert not approvals.review(approver, waiting.pk).may_approve


def test_a_payout_that_has_grown_since_its_proposal_is_not_approved(anna, clerk, approver):
    anna.book("exit", "2026-05-31")
    waiting = transactions.book(clerk, pk(anna), "payout", {"date": "2026-06-30"}).approval
    anna.book("transfer_in", "2026-02-01", amount=1_000, bvg_amount=0)

    assert "amount has changed" in approvals.review(approver, waiting.pk).obstacle
    with pytest.raises(Outdated):
        approvals.approve(approver, waiting.pk)
    assert not anna.events("vested_benefit_paid")


def test_the_law_is_checked_again_on_approval(anna, clerk, approver):
    waiting = transactions.book(clerk, pk(anna), "home_withdrawal", HOME).approval
    anna.book("home_withdrawal", "2026-03-31", amount=20_000)

    with pytest.raises(Refusal, match="5 para 3 WEFV"):
        approvals.approve(approver, waiting.pk)
    assert list(approvals.listing(clerk).items) == [waiting]


def test_what_is_declined_with_a_reason_stays_declined(anna, clerk, approver):
    waiting = transactions.book(clerk, pk(anna), "home_withdrawal", HOME).approval

    assert "reason" in faults(approvals.decline, approver, waiting.pk, " ")
    assert approvals.decline(approver, waiting.pk, "No contract").reason == "No contract"
    with pytest.raises(Refusal, match="decided already"):
        approvals.approve(approver, waiting.pk)
    assert anna.balance(END) == UNTOUCHED


def test_bank_details_change_on_approval_and_keep_their_history(anna, clerk, approver):
    def propose(who, iban):
        return details.propose_bank_details(who, pk(anna), {"iban": iban}).pk

    first, rival = propose(login(anna), "ch93 0076 2011 6238 5295 7"), propose(clerk, OTHER_IBAN)
    assert details.of(clerk, pk(anna)).bank_account is None

    approvals.approve(approver, first)
    with pytest.raises(Outdated):
        approvals.approve(approver, rival)
    approvals.withdraw(clerk, rival)
    approvals.approve(approver, propose(clerk, OTHER_IBAN))

    accounts = details.of(clerk, pk(anna)).bank_accounts
    assert [(each.iban, each.holder) for each in accounts] == [
        (OTHER_IBAN, "Anna Muster"),
        (IBAN, "Anna Muster"),
    ]


@pytest.mark.parametrize("iban", ["CH9300762011623852958", "CH4431999123000889012", "", "ä١"])
def test_a_wrong_iban_or_a_qr_iban_is_refused(anna, clerk, iban):
    assert faults(details.propose_bank_details, clerk, pk(anna), {"iban": iban}).keys() == {"iban"}


@pytest.fixture
def ben(fund):
    """His salary insures nothing, so he has 10,000 and its interest."""
    fund.plan("own", '[savings]\ninterest_pct = { 2025 = "2" }')
    return fund.join(
        "2025-01-01", plan="own", salary=10_000, opening_balance=10_000, opening_bvg_balance=0
    )


def test_a_board_rate_corrects_a_closed_year_once_it_is_approved(fund, ben, clerk, approver):
    fund.close_year(2025)

    waiting = rules.propose_rate(clerk, {"plan": "OWN", "year": 2025, "rate_pct": "0,5"})
    seen = approvals.review(approver, waiting.pk).rules
    assert (seen.members, seen.balance) == (1, -15_000)
    assert [(each.before, each.after) for each in seen.rates] == [(20_000, 5_000)]
    assert ben.balance("2025-12-31") == 10_200

    assert approvals.approve(approver, waiting.pk).run.status == "done"
    assert ben.balance("2025-12-31") == 10_050


def test_a_rate_is_proposed_anew_if_its_year_was_closed_meanwhile(fund, ben, clerk, approver):
    waiting = rules.propose_rate(clerk, {"plan": "own", "year": 2025, "rate_pct": 3})
    fund.close_year(2025)

    with pytest.raises(Outdated):
        approvals.approve(approver, waiting.pk)
    assert ben.balance("2025-12-31") == 10_200


@pytest.mark.parametrize("change", [{"rate_pct": -1}, {"rate_pct": 21}, {"year": 10**8}, {}])
def test_an_impossible_or_known_rate_is_refused(ben, clerk, change):
    assert faults(rules.propose_rate, clerk, {"plan": "own", "year": 2025, "rate_pct": 2} | change)


def test_an_indexation_is_recorded_at_once(fund, clerk):
    stated = {"year": 2027, "began": 2023, "rate_pct": "1.9"}
    assert rules.preview_indexation(clerk, stated).changed

    rules.set_indexation(clerk, stated)

    assert not fund.json("set-indexation", 2027, 2023, "1.9")["changed"]
