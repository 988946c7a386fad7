"""The table of role, route and status. `-k portal:` runs one area's rows."""

from importlib import import_module
from io import BytesIO
from itertools import chain
from zipfile import ZipFile, is_zipfile

import pytest
from django.db import transaction
from django.urls import URLResolver, get_resolver

from tests.web import routes
from tests.web.table import ACTUARY, ANYONE, EMPLOYER, MEMBER, VISITOR
from vorsorge.members.models import Person
from vorsorge.web.access import declared
from vorsorge.web.navigation import AREAS

TABLE = routes.ROUTES + [
    row for area in (*AREAS, "api") for row in import_module(f"tests.web.{area}.routes").ROUTES
]


def mounted(patterns=None, prefix=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(each, URLResolver):
            inner = f"{prefix}{each.namespace}:" if each.namespace else prefix
            yield from mounted(each.url_patterns, inner)
        else:
            yield f"{prefix}{each.name or each.pattern}", each.callback


def not_for(sample):
    """What would give a person away to a role that must not know of them."""
    marks = {
        each: (
            each.ahv_number,
            f"{each.last_name}, {each.first_name}",
            f"{each.first_name} {each.last_name}",
            f'"last_name":"{each.last_name}","first_name":"{each.first_name}"',
        )
        for each in Person.objects.all()
    }
    everyone, stranger = [*chain(*marks.values())], marks[sample.stranger]
    return {VISITOR: everyone, ACTUARY: everyone, EMPLOYER: stranger, MEMBER: stranger}


def content(answer):
    """With what a workbook or a zip file holds."""
    body = BytesIO(answer.getvalue())
    if not is_zipfile(body):
        return body.getvalue().decode(errors="replace")
    with ZipFile(body) as bundle:
        return b"".join(map(bundle.read, bundle.namelist())).decode(errors="replace")


def test_the_table_has_every_route_and_no_other():
    assert {name for name, _ in mounted()} == {row.name for row in TABLE}


def test_every_route_declares_whom_it_admits():
    methods = ("GET", "POST", "PUT", "PATCH", "DELETE")
    assert [name for name, view in mounted() if not any(declared(view, m) for m in methods)] == []


@pytest.mark.parametrize("row", TABLE, ids=str)
def test_each_role_gets_its_status(sample, row):
    send, answers = row.prepare(sample), {}
    for role in ANYONE:
        with transaction.atomic():
            answers[role] = send(role)
            transaction.set_rollback(True)

    statuses = {role: answer.status_code for role, answer in answers.items()}
    assert statuses == {role: row.expected(role) for role in ANYONE}
    if VISITOR not in row.allowed and statuses[VISITOR] == 302:
        assert answers[VISITOR].url.startswith("/account/login/")
    for role, forbidden in not_for(sample).items():
        shown = content(answers[role])
        assert [each for each in forbidden if each in shown] == [], role
    for answer in answers.values():
        assert "no-store" in answer["Cache-Control"]
        assert answer["Content-Security-Policy"].startswith(
            "default-src 'none'; script-src 'self';"
        )
