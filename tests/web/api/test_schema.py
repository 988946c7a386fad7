import re

import pytest
from django.db import transaction
from django.test import Client
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema

from tests.web.api import client
from tests.web.api.routes import ROUTES
from tests.web.books.routes import ROUTES as BOOKS
from vorsorge.web.api import reference
from vorsorge.web.api.resources import OPERATIONS

PAGES = ("api:schema", "api:docs", "api:topic")
ROWS = {
    str(row): row
    for row in reversed(ROUTES + BOOKS)
    if row.name.startswith("api:") and row.name not in PAGES
}


def test_the_schema_is_valid_openapi_and_generates_without_warnings():
    GENERATOR_STATS.reset()
    reference.document.cache_clear()

    validate_schema(document := reference.document())

    assert not GENERATOR_STATS
    described = [
        each["operationId"] for path in document["paths"].values() for each in path.values()
    ]
    assert sorted(described) == sorted({each.function.__name__ for each in OPERATIONS})


def test_the_docs_show_every_operation_and_every_type_that_they_link_to():
    visitor = Client()
    pages = re.findall(r'href="(/api/v1/docs/[\w-]+/)"', visitor.get("/api/v1/docs/").text)
    shown = set()
    for text in (visitor.get(page).text for page in pages):
        ids = set(re.findall(r' id="([\w-]+)"', text))
        assert set(re.findall(r'href="#([\w-]+)"', text)) <= ids
        shown |= ids

    assert shown >= {each.function.__name__ for each in OPERATIONS}
    assert shown >= {"type-Amount", "type-Run", "type-NewLogin"}


def test_the_table_of_roles_has_every_method_of_every_path():
    first = {each.path: each.function.__name__ for each in reversed(OPERATIONS)}
    assert {f"{each.method.upper()} api:{first[each.path]}" for each in OPERATIONS} == set(ROWS)


def test_every_write_takes_an_idempotency_key():
    without = {
        each["operationId"]
        for path in reference.document()["paths"].values()
        for method, each in path.items()
        if method != "get" and "Idempotency-Key" not in str(each["parameters"])
    }
    assert {name for name in without if not re.match("preview_|simulate|calculate", name)} == set()


@pytest.mark.parametrize("row", ROWS.values(), ids=str)
def test_a_success_is_as_the_schema_says(sample, row):
    send = row.prepare(sample)
    with transaction.atomic():
        response = send(min(row.allowed))

    assert client.check(response).status_code == row.status, response.content
