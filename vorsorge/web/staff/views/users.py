"""Logins and their roles. An auditor may read them."""

from typing import Final

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from vorsorge.office.roles import STAFF, Right, Role
from vorsorge.web.access import allow
from vorsorge.web.forms import AhvNumberField, refusals
from vorsorge.web.login import logins
from vorsorge.web.staff.forms import BLANK, employer_choices, language_field
from vorsorge.web.staff.pages import number, page, posted

_overseers: Final = allow(Right.MANAGE_USERS, Right.READ_LOG, change=Right.MANAGE_USERS)
_administrators: Final = allow(Right.MANAGE_USERS)


class FilterForm(forms.Form):
    q = forms.CharField(label=_("E-mail"), required=False, widget=forms.SearchInput)
    role = forms.ChoiceField(label=_("Role"), choices=[BLANK, *Role.choices], required=False)


class InviteForm(forms.Form):
    email = forms.EmailField(label=_("E-mail"))
    role = forms.TypedChoiceField(label=_("Role"), choices=[BLANK, *Role.choices], coerce=Role)
    language = language_field()
    ahv_number = AhvNumberField(
        label=_("AHV number"), required=False, help_text=_("Only for a member's login.")
    )
    employer = forms.TypedChoiceField(
        label=_("Employer"),
        choices=employer_choices,
        coerce=int,
        empty_value=None,
        required=False,
        help_text=_("Only for an employer's login."),
    )


class RoleForm(forms.Form):
    role = forms.TypedChoiceField(
        label=_("Role"), choices=[each for each in Role.choices if each[0] in STAFF], coerce=Role
    )


@_overseers
def listing(request: HttpRequest) -> HttpResponse:
    form, found = FilterForm(request.GET), None
    if form.is_valid():
        asked = form.cleaned_data
        found = logins.listing(request.user, asked["q"], asked["role"], number(request))
    return page(request, "users", form=form, page=found)


@_administrators
def invite(request: HttpRequest) -> HttpResponse:
    form = InviteForm(posted(request), initial={"language": get_language()})
    if form.is_valid():
        stated = dict(form.cleaned_data)
        with refusals(form):
            profile = logins.invite(request.user, employer_id=stated.pop("employer"), **stated)
            return _invited(request, profile.pk)
    return page(request, "invite", form=form)


@_overseers
def show(request: HttpRequest, profile_id: int) -> HttpResponse:
    """Posting changes the role."""
    profile = logins.get(request.user, profile_id)
    form = RoleForm(posted(request), initial={"role": profile.role})
    if form.is_valid():
        with refusals(form):
            logins.change_role(request.user, profile_id, form.cleaned_data["role"])
            messages.success(request, gettext("The change is saved."))
            return redirect("staff:user", profile_id)
    return page(request, "user", profile=profile, form=form, is_staff=profile.role in STAFF)


@_administrators
@require_POST
def reset(request: HttpRequest, profile_id: int) -> HttpResponse:
    logins.reset(request.user, profile_id, get_language())
    return _invited(request, profile_id)


@_administrators
@require_POST
def deactivate(request: HttpRequest, profile_id: int) -> HttpResponse:
    logins.deactivate(request.user, profile_id)
    messages.success(request, gettext("The change is saved."))
    return redirect("staff:user", profile_id)


def _invited(request: HttpRequest, profile_id: int) -> HttpResponse:
    email = logins.get(request.user, profile_id).user.email
    messages.success(request, gettext("An invitation was sent to %(email)s.") % {"email": email})
    return redirect("staff:user", profile_id)
