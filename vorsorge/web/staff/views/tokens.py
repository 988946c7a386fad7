"""Each user's own keys to the API."""

from secrets import token_urlsafe

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from vorsorge.office import tokens
from vorsorge.office.roles import Role
from vorsorge.web.access import allow
from vorsorge.web.forms import refusals
from vorsorge.web.paging import page_of
from vorsorge.web.staff.forms import NameForm
from vorsorge.web.staff.pages import page, posted


class TokenForm(NameForm):
    days = forms.IntegerField(label=_("Days of validity"), initial=365)


@allow(*Role)
def listing(request: HttpRequest) -> HttpResponse:
    """The secret stands in this one answer, and so not even in the session's messages."""
    form, secret = TokenForm(posted(request)), None
    if form.is_valid():
        with refusals(form):
            once = request.POST.get("once", "")
            secret, form = (
                tokens.issue(request.user, once=once, **form.cleaned_data)[1],
                TokenForm(),
            )
    found = page_of(request, tokens.listing(request.user))
    context = {"form": form, "secret": secret, "once": token_urlsafe(), "now": timezone.now()}
    return page(request, "tokens", page=found, **context)


@allow(*Role)
@require_POST
def revoke(request: HttpRequest, token_id: int) -> HttpResponse:
    tokens.revoke(request.user, token_id)
    return redirect("staff:tokens")
