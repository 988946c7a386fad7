"""The schema, and the page that shows it. They hold no data, so anyone may read them."""

from functools import cache
from typing import Any

from django.http import HttpResponse
from django.middleware.csrf import get_token
from django.template.loader import render_to_string
from drf_spectacular.generators import SchemaGenerator
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from vorsorge.web.access import public
from vorsorge.web.api.views import OneForm


@cache
def document() -> dict[str, Any]:
    found: dict[str, Any] = SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]
    return found


@public
class _Public(APIView):
    schema = None
    authentication_classes = ()
    content_negotiation_class = OneForm


class SchemaView(_Public):
    def get(self, request: Request) -> Response:
        return Response(document())


class DocsView(_Public):
    def get(self, request: Request) -> HttpResponse:
        return HttpResponse(
            render_to_string("api/docs.html", {"csrf_token": get_token(request._request)})
        )
