"""The API's one error format, also for requests that never reach one of its views."""

from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Any, Final

import msgspec
from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.http import HttpResponse
from msgspec import Struct
from rest_framework.exceptions import APIException

from vorsorge.office import stating
from vorsorge.office.access import Missing
from vorsorge.office.idempotency import KeyReused
from vorsorge.office.proposals import Outdated
from vorsorge.rules.errors import Refusal

CONTENT_TYPE: Final = "application/problem+json"
CODES: Final[Mapping[int, str]] = {
    400: "malformed",
    401: "unauthenticated",
    403: "denied",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    413: "too_large",
    415: "unsupported_media_type",
    422: "refused",
    429: "throttled",
    500: "server_error",
}


class Cause(Struct):
    field: str | None
    """The parameter or the field of the body. Null if the cause concerns the whole request."""
    detail: str


class Problem(Struct):
    """Every failure, after RFC 9457. Nothing was changed."""

    status: int
    code: str
    """For programs. Unlike the texts, it never changes."""
    title: str
    detail: str
    errors: list[Cause]
    """At least one."""


class Malformed(stating.Invalid):
    """The request does not have the form that the schema gives."""

    @classmethod
    def by(cls, cause: str, field: str | None = None) -> "Malformed":
        return cls([Refusal(cause, field=field)])


_ANSWERS: Final[Mapping[type[Exception], tuple[int, str | None]]] = {  # the first that fits
    Malformed: (400, None),
    PermissionDenied: (403, None),
    Missing: (404, None),
    KeyReused: (409, "idempotency_key_reused"),
    Outdated: (409, "outdated"),
    RequestDataTooBig: (413, None),
    Refusal: (422, None),
}


def problem(
    status: int, detail: str, code: str | None = None, causes: Iterable[Refusal] = ()
) -> HttpResponse:
    errors = [Cause(each.field, str(each)) for each in causes] or [Cause(None, detail)]
    body = Problem(int(status), code or CODES[status], HTTPStatus(status).phrase, detail, errors)
    return HttpResponse(msgspec.json.encode(body), status=status, content_type=CONTENT_TYPE)


def of_exception(error: Exception, context: Mapping[str, Any]) -> HttpResponse | None:
    """None for a fault, which Django logs and answers through `errors.server_error`."""
    if isinstance(error, APIException):
        response = problem(error.status_code, str(error.detail))
        if challenge := getattr(error, "auth_header", None):
            response["WWW-Authenticate"] = challenge
        return response
    for kind, (status, code) in _ANSWERS.items():
        if isinstance(error, kind):
            causes = stating.causes(error) if isinstance(error, Refusal) else []
            return problem(status, str(error), code, causes)
    return None
