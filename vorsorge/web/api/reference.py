"""The schema, and the pages that show it. They hold no data, so anyone may read them."""

import re
from functools import cache
from typing import Any

from django.http import HttpResponse
from django.template.loader import render_to_string
from django.urls import reverse
from drf_spectacular.generators import SchemaGenerator
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from vorsorge.office.access import Missing
from vorsorge.web.access import public
from vorsorge.web.api import manual, openapi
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
    def get(self, request: Request, slug: str | None = None) -> HttpResponse:
        topics = manual.topics(described := document())
        topic = next((each for each in topics if each.slug == slug), None)
        if slug and topic is None:
            raise Missing
        rules = re.split(r"\n+- ", described["info"]["description"])
        context = {
            "topics": topics,
            "topic": topic,
            "shapes": list((topic or manual.Topic("", used=["Problem"])).shapes(described)),
            "introduction": [*map(manual.prose, rules)],
            "failures": [(status, manual.prose(text)) for status, text in openapi.FAILURES.items()],
            "me": request.build_absolute_uri(reverse("api:get_me")),
        }
        return HttpResponse(render_to_string("api/docs.html", context))
