"""A member's address, language and bank details."""

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from stdnum import iban

from vorsorge.office import details
from vorsorge.office.details import BANK_FIELDS, CONTACT_FIELDS
from vorsorge.office.privacy import desk
from vorsorge.web import dossier
from vorsorge.web.downloads import attachment
from vorsorge.web.forms import refusals
from vorsorge.web.portal.common import for_members, own_id, submitted


def _text(name: str, autocomplete: str, **attrs: str) -> forms.CharField:
    """The service checks what it holds, and says which parts of an address it needs."""
    field = forms.CharField(label=CONTACT_FIELDS[name], required=False)
    field.widget.attrs |= {"autocomplete": autocomplete, **attrs}
    return field


class ContactForm(forms.Form):
    care_of = _text("care_of", "off")
    street = _text("street", "address-line1")
    house_number = _text("house_number", "off")
    postcode = _text("postcode", "postal-code")
    town = _text("town", "address-level2")
    country = _text("country", "country", placeholder="CH")
    email = _text("email", "email", inputmode="email")
    language = forms.ChoiceField(
        label=gettext_lazy("Language of your statements"),
        required=False,
        choices=[("", gettext_lazy("The fund's language")), *settings.LANGUAGES],
    )


class BankForm(forms.Form):
    iban = forms.CharField(label=BANK_FIELDS["iban"])
    holder = forms.CharField(
        label=BANK_FIELDS["holder"],
        required=False,
        help_text=gettext_lazy("Only if the account is not in your name."),
    )
    bic = forms.CharField(label=BANK_FIELDS["bic"], required=False)


@for_members
def show(request: HttpRequest) -> HttpResponse:
    user, person_id = request.user, own_id(request)
    known = details.of(user, person_id)
    initial = {name: getattr(known.contact, name, "") for name in CONTACT_FIELDS}
    contact = ContactForm(submitted(request, "contact"), initial=initial)
    bank = BankForm(submitted(request, "bank"))
    if contact.is_valid():
        with refusals(contact):
            details.change_contact(user, person_id, contact.cleaned_data)
            messages.success(request, _("Your details have been saved."))
            return redirect("portal:details")
    if bank.is_valid():
        with refusals(bank):
            details.propose_bank_details(user, person_id, bank.cleaned_data)
            messages.success(request, _("Your new bank details have been sent to the fund."))
            return redirect("portal:details")
    context = {
        "contact": contact,
        "bank": bank,
        "account": known.bank_account,
        "iban": iban.format(known.bank_account.iban) if known.bank_account else None,
        "waiting": [iban.format(each) for each in known.waiting_ibans],
    }
    return render(request, "portal/details.html", context)


@for_members
def export(request: HttpRequest) -> FileResponse:
    found = desk.export(request.user, own_id(request))
    return attachment(*dossier.packed(found), dossier.CONTENT_TYPE)
