"""What the workspace's views share."""

from collections.abc import Collection
from typing import Any, Final

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render

from vorsorge.office.roles import Right
from vorsorge.web.access import allow

readers: Final = allow(Right.READ_MEMBERS, change=Right.BOOK)
bookers: Final = allow(Right.BOOK)

_MOST_DIGITS: Final = 15


def page(request: HttpRequest, name: str, **context: Any) -> HttpResponse:
    return render(request, f"staff/{name}.html", context)


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def number(request: HttpRequest, name: str = "after") -> int | None:
    """From the address, where anything else counts as absent."""
    text = request.GET.get(name, "")
    return int(text) if text.isdecimal() and len(text) <= _MOST_DIGITS else None


def one_of(request: HttpRequest, name: str, known: Collection[str]) -> str | None:
    return text if (text := request.GET.get(name, "")) in known else None
