from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest


def page_of(
    request: HttpRequest, items: Sequence[Any] | QuerySet[Any], size: int = 50
) -> Page[Any]:
    """The page that `?page=` asks for, or the nearest. web/pagination.html expects it as `page`."""
    return Paginator(items, size).get_page(request.GET.get("page"))
