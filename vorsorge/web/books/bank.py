"""The bank's movements and statements, and assigning what is left over."""

from collections.abc import Mapping
from typing import Any, Final
from uuid import uuid4

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from vorsorge.books import setup
from vorsorge.books.bank import assigning
from vorsorge.books.bank.orders import Order
from vorsorge.books.chart import AccountRole
from vorsorge.members import people
from vorsorge.office.books import bank, refunds
from vorsorge.office.books.bank import BankMovement
from vorsorge.office.labels import Label
from vorsorge.rules.errors import Refusal
from vorsorge.web.books.billing import CreditorForm
from vorsorge.web.forms import AhvNumberField, AmountField, refusals, sentence
from vorsorge.web.fund.pages import once
from vorsorge.web.navigation import Entry
from vorsorge.web.paging import page_of
from vorsorge.web.staff.events import choice
from vorsorge.web.staff.pages import bookers, number, one_of, posted, readers


def _amount() -> AmountField:
    return AmountField(label=_("Amount"), required=False, help_text=_("By default all that fits."))


def _accounts() -> dict[str, str]:
    headings = setup.require().headings()
    return {role: " ".join(headings[role]) for role in assigning.ACCOUNTS}


class InvoiceForm(forms.Form):
    invoice = forms.IntegerField(label=_("Number of the invoice"), min_value=1, max_value=2**53)
    amount = _amount()


class DepositForm(forms.Form):
    ahv_number = AhvNumberField(label=_("AHV number"))
    deposit = forms.ChoiceField(
        label=_("Type"),
        required=False,
        initial="transfer_in",
        choices=lambda: [
            *((each, choice(each)) for each in assigning.DEPOSITS),
            ("", _("It is booked already")),
        ],
    )
    amount = _amount()
    bvg_amount = AmountField(label=_("BVG share"), required=False)


class AccountForm(forms.Form):
    account = forms.ChoiceField(
        label=_("Account"),
        choices=lambda: list(_accounts().items()),
        initial=AccountRole.OTHER_BOOKS,
    )
    amount = _amount()


class PaymentForm(forms.Form):
    payment = forms.CharField(label=_("Id of the payment, its batch or its file"))
    amount = _amount()


class RefundForm(CreditorForm):
    amount = _amount()


_WAYS: Final[Mapping[str, tuple[Label, type[forms.Form]]]] = {
    "invoice": (_("Invoice"), InvoiceForm),
    "deposit": (_("Member"), DepositForm),
    "account": (_("Account"), AccountForm),
    "payment": (_("Own payment"), PaymentForm),
    "refund": (_("Refund"), RefundForm),
}


def _page(request: HttpRequest, name: str, **context: Any) -> HttpResponse:
    return render(request, f"books/bank/{name}.html", context)


@readers
def listing(request: HttpRequest) -> HttpResponse:
    user, tab = request.user, one_of(request, "tab", ("all", "statements"))
    found: object
    if tab == "statements":
        found = page_of(request, bank.statements(user))
    else:
        found = bank.listing(user, unassigned=not tab, after=number(request))
    return _page(request, "movements", page=found, tab=tab, gaps=bank.gaps(user))


@readers
def show(request: HttpRequest, movement_id: int) -> HttpResponse:
    found, way = bank.get(request.user, movement_id), one_of(request, "to", _WAYS) or "invoice"
    initial = {"name": found.movement.party, "iban": found.movement.iban}
    form = _WAYS[way][1](posted(request), initial=initial)
    if form.is_valid():
        with refusals(form):
            return _assign(request, found.movement, way, dict(form.cleaned_data))
    ways = {name: label for name, (label, _form) in _WAYS.items()}
    if found.movement.amount < 0:
        del ways["refund"]
    context = {"way": way, "ways": ways, "form": form, "accounts": _accounts(), "once": uuid4()}
    return _page(request, "movement", **vars(found), **context)


def _assign(
    request: HttpRequest, movement: BankMovement, way: str, stated: dict[str, Any]
) -> HttpResponse:
    if way == "refund":
        approval = refunds.of_movement(request.user, movement.id, stated.pop("amount"), stated)
        return redirect("staff:approval", approval.pk)
    if way == "deposit":
        stated["person"] = people.find(stated.pop("ahv_number")).pk
    once(request, lambda: bank.assign(request.user, movement.id, Order(**stated)).pk)
    messages.success(request, _("The change is saved."))
    return redirect("books:movement", movement.id)


@bookers
@require_POST
def undo(request: HttpRequest, movement_id: int, assignment_id: int) -> HttpResponse:
    try:
        if approval := bank.undo(request.user, assignment_id):
            return redirect("staff:approval", approval.pk)
    except Refusal as refusal:
        messages.error(request, sentence(refusal))
    return redirect("books:movement", movement_id)


ENTRIES = (Entry(_("Bank"), "books:movements", _("Money")),)
urlpatterns = [
    path("", listing, name="movements"),
    path("<int:movement_id>/", show, name="movement"),
    path("<int:movement_id>/undo/<int:assignment_id>/", undo, name="undo_assignment"),
]
