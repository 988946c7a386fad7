"""A member's name, address, bank details and login."""

from collections.abc import Callable

from django.contrib import messages
from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from vorsorge.office import access, details, labels, members
from vorsorge.office.access import Topic
from vorsorge.office.privacy import desk
from vorsorge.office.stating import Stated
from vorsorge.rules.errors import Refusal
from vorsorge.web.access import allow
from vorsorge.web.forms import refusals, sentence
from vorsorge.web.login import logins
from vorsorge.web.staff.forms import TextsForm, language_field
from vorsorge.web.staff.pages import bookers, posted, readers
from vorsorge.web.staff.views.member import member_page


@readers
def show(request: HttpRequest, person_id: int) -> HttpResponse:
    return member_page(
        request,
        "details",
        person_id,
        details=details.of(request.user, person_id),
        logins=logins.of_member(request.user, person_id),
        retention=desk.standing(request.user, person_id),
        may_invite=access.role_of(request.user) in logins.INVITE_MEMBERS,
    )


@bookers
def rename(request: HttpRequest, person_id: int) -> HttpResponse:
    person = access.readable(request.user, person_id, Topic.DETAILS)
    names = {name: labels.FIELDS[name] for name in ("last_name", "first_name", "ahv_number")}
    form = TextsForm(names, posted(request), required=names, initial=vars(person))
    return _edit(request, person_id, form, _("Name and AHV number"), members.rename)


@bookers
def contact(request: HttpRequest, person_id: int) -> HttpResponse:
    current = details.of(request.user, person_id).contact
    initial = model_to_dict(current) if current else {"country": "CH"}
    form = TextsForm(details.CONTACT_FIELDS, posted(request), initial=initial)
    form.fields["language"] = language_field(_("Not stated"))
    return _edit(request, person_id, form, _("Contact"), details.change_contact)


@bookers
def bank(request: HttpRequest, person_id: int) -> HttpResponse:
    access.readable(request.user, person_id, Topic.DETAILS)
    form = TextsForm(details.BANK_FIELDS, posted(request), required=["iban"])
    form.fields["iban"].help_text = _("New bank details apply once a second person approves them.")
    done = _("This now waits for a second person. Nothing is booked yet.")
    return _edit(request, person_id, form, _("Bank details"), details.propose_bank_details, done)


@allow(logins.INVITE_MEMBERS)
@require_POST
def invite(request: HttpRequest, person_id: int) -> HttpResponse:
    try:
        email = logins.invite_member(request.user, person_id, get_language())
        messages.success(request, _("An invitation was sent to %(email)s.") % {"email": email})
    except Refusal as refusal:
        messages.error(request, sentence(refusal))
    return redirect("staff:details", person_id)


def _edit(
    request: HttpRequest,
    person_id: int,
    form: TextsForm,
    title: str,
    change: Callable[[access.User, int, Stated], object],
    done: str = "",
) -> HttpResponse:
    if form.is_valid():
        with refusals(form):
            change(request.user, person_id, form.cleaned_data)
            messages.success(request, done or _("The change is saved."))
            return redirect("staff:details", person_id)
    return member_page(request, "edit", person_id, tab="details", form=form, heading=title)
