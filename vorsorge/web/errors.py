"""Error pages, and the same errors as JSON under /api/."""

from typing import Final

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from vorsorge.web.api.problems import problem

_TEXTS: Final = {
    400: (_("Bad request"), _("The request could not be understood.")),
    403: (_("No access"), _("Your role does not allow this.")),
    404: (_("Not found"), _("There is nothing at this address.")),
    413: (_("Too large"), ""),
    422: (_("This is not possible"), ""),
    429: (_("Too many requests"), _("Please wait a few minutes and try again.")),
    500: (_("Something went wrong"), _("The fault has been logged. Please try again later.")),
}


def respond(request: HttpRequest, status: int, detail: str = "") -> HttpResponse:
    title, usual = _TEXTS[status]
    if request.path.startswith("/api/"):
        return problem(status, detail or str(usual))
    context = {"status": int(status), "title": title, "detail": detail or usual}
    # Without the request, since the menu needs the session and the database, which may be at fault.
    page = render_to_string("web/error.html", context, None if status in (400, 500) else request)
    return HttpResponse(page, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return respond(request, 400)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return respond(request, 403)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return respond(request, 403, str(_("The form has expired. Please reload it and try again.")))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return respond(request, 404)


def too_many_requests(request: HttpRequest) -> HttpResponse:
    return respond(request, 429)


def server_error(request: HttpRequest) -> HttpResponse:
    return respond(request, 500)
