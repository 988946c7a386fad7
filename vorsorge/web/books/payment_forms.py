"""The forms of the payment pages. The services check what is stated."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from vorsorge.books.payments.lists import OpenItem, PaymentMade
from vorsorge.books.payments.models import Category, Kind, Payment
from vorsorge.office.books import payment_changes as changes
from vorsorge.web import formats
from vorsorge.web.forms import DayField
from vorsorge.web.staff.forms import ReasonForm, TextsForm


class MonthForm(forms.Form):
    month = forms.CharField(label=_("Month"), widget=forms.TextInput({"class": "short"}))


class PeriodForm(forms.Form):
    first = DayField(label=_("From"))
    last = DayField(label=_("Until"))


class CancelForm(ReasonForm):
    def __init__(self, shown: Sequence[PaymentMade], *args: Any) -> None:
        super().__init__(*args)
        single = [
            (each.id, f"{each.payee.name if each.payee else ''} {formats.chf(each.amount)}")
            for each in shown
            if each.status == Payment.Status.SENT
        ]
        self.fields["payment"] = forms.TypedChoiceField(
            label=_("What was rejected"),
            choices=[(0, _("The whole file")), *single],
            coerce=int,
        )
        self.order_fields(["payment"])


def for_creditor(item: OpenItem, data: QueryDict | None) -> forms.Form:
    required = ("name", "postcode", "town", "iban")
    form = TextsForm(changes.CREDITOR_FIELDS, data, required=required, initial={"country": "CH"})
    form.fields["reference"].help_text = _("A QR-IBAN needs the QR reference of the bill.")
    form.fields["message"].help_text = _("By default the purpose and the member's name.")
    if item.lines[-1].benefit == Kind.ACCOUNT:
        advice = _("Only to split it between two accounts: the part that goes to this one.")
        form.fields["amount"] = forms.CharField(label=_("Amount"), required=False, help_text=advice)
    return form


def for_rates(data: QueryDict | None) -> forms.Form:
    form = TextsForm(changes.RATE_FIELDS, data)
    form.fields["valid_from"].help_text = _("Today, if you leave it empty.")
    return form


def for_arrangement(data: QueryDict | None) -> forms.Form:
    form = TextsForm(changes.ARRANGEMENT_FIELDS, data)
    form.fields["monthly_offset"].help_text = _("Leave the payee their subsistence minimum.")
    form.fields["share_paid_from"].help_text = _("Only for a former spouse who has asked for it.")
    return form


def for_claims(items: Sequence[OpenItem], data: QueryDict | None) -> forms.Form | None:
    """None if nothing was paid too much."""
    names = {Category.PENSION: _("Pensions"), Category.CAPITAL: _("Capital")}
    owing = {each.category for each in items if any(line.amount < 0 for line in each.lines)}
    if not owing:
        return None
    form = forms.Form(data)
    form.fields["category"] = forms.ChoiceField(
        label=_("Benefit"), choices=[(each.value, names[each]) for each in sorted(owing)]
    )
    form.fields["how"] = forms.ChoiceField(
        label=_("Decision"), choices=[(how, changes.ACTIONS[how]) for how in ("repaid", "waived")]
    )
    form.fields["amount"] = forms.CharField(
        label=_("Amount"), required=False, help_text=_("All of it, if you leave it empty.")
    )
    return form
