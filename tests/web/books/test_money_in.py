"""What waits for a second person, and what a recipient sees."""

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse
from django.utils import timezone

from tests.books.camt import entry, notification, pay
from tests.web.books.bank_routes import unassigned
from tests.web.books.billing_routes import CREDITOR
from tests.web.table import APPROVER, CLERK, EMPLOYER, MEMBER
from vorsorge.books import setup
from vorsorge.books.bank import movements
from vorsorge.books.payments.models import Category, Payable
from vorsorge.office import approvals, uploads
from vorsorge.office.books import bank, billing, refunds
from vorsorge.office.models import Approval
from vorsorge.rules.errors import Refusal


def test_a_refund_waits_for_approval_and_fails_if_the_money_has_gone_elsewhere(sample):
    clerk, (movement,) = sample.user(CLERK), unassigned(sample)
    payables = Payable.objects.filter(category=Category.REFUND)
    part, whole = (refunds.of_movement(clerk, movement, each, CREDITOR) for each in (1, None))
    assert not payables.exists()

    approvals.approve(sample.user(APPROVER), part.pk)
    with pytest.raises(Refusal, match="can be assigned"):
        approvals.approve(sample.user(APPROVER), whole.pk)

    assert [each.amount for each in payables] == [1]


def test_a_deposit_from_the_page_is_booked_once_and_undone_only_with_approval(sample):
    (movement,), member = unassigned(sample), sample.member.ahv_number
    rest = movements.numbered(movement).rest
    form = {"ahv_number": member, "deposit": "transfer_in", "amount": "0.05", "bvg_amount": "0"}
    for _click in range(2):
        sample.client(CLERK).post(f"/books/bank/{movement}/?to=deposit", form | {"once": "a"})

    approval = bank.undo(sample.user(CLERK), movements.standing().last().pk)
    assert movements.numbered(movement).rest == rest - 5

    approvals.approve(sample.user(APPROVER), approval.pk)
    assert movements.numbered(movement).rest == rest


def test_a_bank_file_that_takes_a_deposit_back_waits_for_approval(sample):
    clerk, today = sample.user(CLERK), timezone.localdate()
    (bill,) = billing.listing(sample.user(MEMBER)).items

    def send(amount, **details):
        booked = entry(today, pay(amount, bill.reference), **details)
        text = notification(booked, iban=setup.require().bank.iban)
        upload = uploads.receive(clerk, "bank", [ContentFile(text.encode(), "camt.xml")])
        return uploads.book(clerk, upload.pk).status

    assert (send(100), send(-100, reversal=True)) == ("booked", "waiting")
    assert billing.get(clerk, bill.number).open == bill.amount - 100_00

    approvals.approve(sample.user(APPROVER), Approval.objects.latest("pk").pk)
    assert billing.get(clerk, bill.number).open == bill.amount


def test_recipients_find_their_own_invoices_only(sample):
    employers = billing.listing(sample.user(EMPLOYER)).items
    (bill,) = billing.listing(sample.user(MEMBER)).items

    assert {each.employer_id for each in employers} == {sample.employer.pk}
    assert bill.member_id == sample.member.pk
    assert bill.title in sample.client(MEMBER).get(reverse("portal:documents")).text
