"""The API's one error format, also for requests that never reach one of its views."""

from http import HTTPStatus

from django.http import JsonResponse


def problem(status: int, detail: str) -> JsonResponse:
    """RFC 9457."""
    body = {"title": HTTPStatus(status).phrase, "status": status, "detail": detail}
    return JsonResponse(body, status=status, content_type="application/problem+json")
