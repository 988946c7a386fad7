"""What holds for every request, whichever view answers it."""

import time
from collections.abc import Callable
from http import HTTPStatus
from typing import Any, Final, TypeAlias

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.utils.cache import add_never_cache_headers
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect
from django_htmx.middleware import HtmxDetails

from vorsorge.office import second_factor
from vorsorge.office.access import Denied, Missing
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import speaking
from vorsorge.web import errors
from vorsorge.web.access import declared

Handler: TypeAlias = Callable[[HttpRequest], HttpResponse]

POLICY: Final = (
    "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; "
    "img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'"
)


def content_security_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response["Content-Security-Policy"] = POLICY
        return response

    return middleware


def ledger_language(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        with speaking(get_language()):
            return get_response(request)

    return middleware


def never_cached(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        add_never_cache_headers(response)
        return response

    return middleware


def limits(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        if wait := _seconds_to_wait(request):
            response = errors.respond(request, HTTPStatus.TOO_MANY_REQUESTS)
            response["Retry-After"] = str(wait)
            return response
        has_files = request.content_type == "multipart/form-data"
        limit = settings.MAX_UPLOAD_BYTES if has_files else settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        length = request.META.get("CONTENT_LENGTH", "")
        if str(length).isdecimal() and int(length) > limit:
            detail = _("At most %(size)s MB can be sent at once.") % {"size": limit // 2**20}
            return errors.respond(request, HTTPStatus.REQUEST_ENTITY_TOO_LARGE, detail)
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            return errors.respond(request, HTTPStatus.BAD_REQUEST)  # PostgreSQL takes no NUL
        return get_response(request)

    return middleware


def _seconds_to_wait(request: HttpRequest) -> int:
    """Users are counted one by one, since a whole office may share an address."""
    minute, second = divmod(int(time.time()), 60)
    key = f"requests:{minute}:{request.user.pk or request.META.get('REMOTE_ADDR')}"
    cache.add(key, 0, timeout=120)
    return 60 - second if cache.incr(key) > settings.REQUESTS_A_MINUTE else 0


class Gate(MiddlewareMixin):
    """Lets a request through only if its view admits the user, and answers the services' no."""

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], *_arguments: Any
    ) -> HttpResponse | None:
        method = request.method or ""
        access = declared(view, method)
        if access is None:
            return errors.respond(request, HTTPStatus.FORBIDDEN)
        is_api = hasattr(view, "cls")
        if access.needs_second_factor and second_factor.is_lacking(request.user):
            if is_api:
                return errors.respond(request, HTTPStatus.FORBIDDEN, str(second_factor.REQUIRED))
            return _leave(request, redirect("mfa_activate_totp", permanent=False))
        if is_api or access.admits(request.user, method):  # see api.permissions
            return None
        if request.user.is_authenticated:
            return errors.respond(request, HTTPStatus.FORBIDDEN)
        page = HtmxDetails(request).current_url_abs_path or request.get_full_path()
        return _leave(request, redirect_to_login(page))

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        for kind, status in (
            (Denied, HTTPStatus.FORBIDDEN),
            (Missing, HTTPStatus.NOT_FOUND),
            (Refusal, HTTPStatus.UNPROCESSABLE_ENTITY),
        ):
            if isinstance(error, kind):
                return errors.respond(request, status, str(error))
        return None


def _leave(request: HttpRequest, response: HttpResponseRedirect) -> HttpResponse:
    """htmx would follow a redirect and put the login page inside the current one."""
    return HttpResponseClientRedirect(response.url) if "HX-Request" in request.headers else response
