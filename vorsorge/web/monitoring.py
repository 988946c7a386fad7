"""For the operator: answers to probes, and a line in the log for each request."""

import logging
import time
from http import HTTPMethod, HTTPStatus
from tempfile import TemporaryFile
from typing import Final
from uuid import uuid4

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from vorsorge import database, logs
from vorsorge.web.middleware import Handler

logger = logging.getLogger(__name__)

_BROKER_SECONDS: Final = 3


def probes(get_response: Handler) -> Handler:
    """Before all else, since a probe has no TLS, no host name and no session."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path == "/health/live":
            return _answer(HTTPStatus.OK)
        if request.path == "/health/ready":
            return _answer(HTTPStatus.OK if _is_ready() else HTTPStatus.SERVICE_UNAVAILABLE)
        return get_response(request)

    return middleware


def request_log(get_response: Handler) -> Handler:
    """It names the route, since a path may hold an invitation's key, and a query a name."""

    def middleware(request: HttpRequest) -> HttpResponse:
        started, request_id = time.monotonic(), uuid4().hex
        with logs.about(request=request_id):
            response = get_response(request)
            with logs.about(
                method=request.method if request.method in HTTPMethod.__members__ else None,
                route=request.resolver_match and request.resolver_match.view_name,
                status=response.status_code,
                milliseconds=round((time.monotonic() - started) * 1000),
            ):
                logger.info("answered")
        response["X-Request-ID"] = request_id
        return response

    return middleware


def _answer(status: HTTPStatus) -> HttpResponse:
    return HttpResponse(
        f"{status.phrase}\n", "text/plain", status, headers={"Cache-Control": "no-store"}
    )


def _is_ready() -> bool:
    """What is amiss goes to the log alone."""
    needs = {"database": database.require_current, "broker": _ping, "data folder": _write}
    for name, check in needs.items():
        try:
            check()
        except Exception:
            logger.exception("not ready: the %s", name)
            return False
    return True


def _ping() -> None:
    if settings.BROKER_URL:
        from redis import Redis

        limits = {"socket_timeout": _BROKER_SECONDS, "socket_connect_timeout": _BROKER_SECONDS}
        with Redis.from_url(settings.BROKER_URL, **limits) as broker:
            broker.ping()


def _write() -> None:
    with TemporaryFile(dir=settings.HOME, buffering=0) as file:
        file.write(b"ready")  # fails on a full disk too
