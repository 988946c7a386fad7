"""Requests that Schemathesis makes up from the schema, sent to the site in this process."""

import os

import hypothesis
import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from tests.web.api import examples
from tests.web.table import ADMINISTRATOR, APPROVER, MEMBER
from vorsorge.office import tokens
from vorsorge.web.api import reference
from vorsorge.web.api.resources import OPERATIONS

EXAMPLES = int(os.environ.get("API_EXAMPLES", "3"))
"""For each operation."""
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture
def _one_connection():
    """As Django's own test client does, so that requests stay in the test's transaction."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def existing_ids(sample):
    return {
        "member_id": sample.member.pk,
        "employer_id": sample.employer.pk,
        "statement_id": examples.statement(sample.member),
        "request_id": examples.request(sample),
        "approval_id": examples.approval(sample),
        "upload_id": examples.upload(sample),
        "token_id": examples.token(sample),
        "user_id": examples.login(sample),
        "run_id": examples.run(sample),
        "valuation_id": examples.valuation(sample),
        "code": "comfort",
        "index": 0,
        "invoice_number": 1,
        "movement_id": 1,
        "assignment_id": 1,
    }


@pytest.mark.usefixtures("_one_connection")
def test_no_request_meets_a_server_error_or_an_answer_outside_the_schema(sample):
    schema = schemathesis.openapi.from_dict(reference.document())
    schema.app, ids, statuses = WSGIHandler(), existing_ids(sample), set()
    headers = {
        role: {"Authorization": f"Bearer {tokens.issue(sample.user(role), 'tests')[1]}"}
        for role in (ADMINISTRATOR, APPROVER, MEMBER)
    }

    def explore(operation):
        role = next(each for each in headers if each in operation.access.read)
        described = schema.find_operation_by_id(operation.function.__name__)

        @hypothesis.settings(max_examples=EXAMPLES, phases=[hypothesis.Phase.generate])
        @hypothesis.given(described.as_strategy())
        def send(case):
            # A made-up id would mostly find nothing, and the rest of the request go unread.
            case.path_parameters |= {key: ids[key] for key in ids.keys() & case.path_parameters}
            with transaction.atomic():
                response = case.call(headers=headers[role])
                transaction.set_rollback(True)
            case.validate_response(response, checks=CHECKS)
            statuses.add(response.status_code)

        send()

    for operation in OPERATIONS:
        explore(operation)

    assert statuses >= {200, 201, 422}
    assert 401 not in statuses
