"""The page on which a user who is logged in gets and revokes tokens."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from vorsorge.office import tokens
from vorsorge.office.roles import STAFF, Role
from vorsorge.web.access import allow
from vorsorge.web.forms import refusals
from vorsorge.web.paging import page_of


class TokenForm(forms.Form):
    name = forms.CharField(label=_("Purpose"))
    days = forms.IntegerField(label=_("Days of validity"), initial=365)


class RevokeForm(forms.Form):
    revoke = forms.IntegerField()


@allow(*STAFF, Role.EMPLOYER)
def token_page(request: HttpRequest) -> HttpResponse:
    if (revoking := RevokeForm(request.POST)).is_valid():
        tokens.revoke(request.user, revoking.cleaned_data["revoke"])
        return redirect("api:token_page")
    form, secret = TokenForm(request.POST or None), None
    if form.is_valid():
        with refusals(form):
            # No redirect follows, since the secret would have to be stored to outlast it.
            secret, form = tokens.issue(request.user, **form.cleaned_data)[1], TokenForm()
    page = page_of(request, tokens.listing(request.user))
    context = {"form": form, "secret": secret, "page": page, "now": timezone.now()}
    return render(request, "api/tokens.html", context)
