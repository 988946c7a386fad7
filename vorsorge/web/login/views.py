from typing import Any

from allauth.account.forms import ResetPasswordKeyForm
from allauth.mfa.base.views import AuthenticateView
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from vorsorge.office import second_factor
from vorsorge.office.roles import Role
from vorsorge.web.access import allow, public
from vorsorge.web.login import invitations


@public
def invitation(request: HttpRequest, key: str) -> HttpResponse:
    if (language := request.GET.get("language", "")) in dict(settings.LANGUAGES):
        return _in_language(redirect(request.path), language)
    user = invitations.invited(key)
    if user is None:
        return render(request, "web/invitation.html", status=404)
    form = ResetPasswordKeyForm(request.POST if request.method == "POST" else None, user=user)
    if form.is_valid():
        form.save()
        logout(request)  # whoever else was logged in here
        messages.success(request, _("Your password is set. You can log in now."))
        return redirect("account_login")
    return render(request, "web/invitation.html", {"form": form, "email": user.email})


def _in_language(response: HttpResponse, language: str) -> HttpResponse:
    response.set_cookie(
        settings.LANGUAGE_COOKIE_NAME,
        language,
        max_age=settings.LANGUAGE_COOKIE_AGE,
        secure=settings.LANGUAGE_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response


@allow(*Role)
def account(request: HttpRequest) -> HttpResponse:
    context = {
        "has_app": second_factor.is_set_up(request.user),
        "needs_app": second_factor.is_required(request.user),
    }
    return render(request, "web/account.html", context)


@public
class CodeView(AuthenticateView):  # type: ignore[misc]
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        # allauth takes a form without a code for a security key's, which this site does not offer.
        if request.method == "POST" and "code" not in request.POST:
            return redirect(request.get_full_path())
        return super().dispatch(request, *args, **kwargs)
