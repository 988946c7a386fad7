"""Describes the operations to drf-spectacular."""

import inspect
import re
from collections.abc import Iterator, Mapping
from http import HTTPStatus
from typing import Any, Final

from django.conf import settings
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ComponentRegistry, ResolvedComponent

from vorsorge.office import idempotency
from vorsorge.office.roles import Role
from vorsorge.web.api import inputs, problems, views
from vorsorge.web.api.operations import Operation
from vorsorge.web.api.shapes import Schema, Shapes

_INTRODUCTION: Final = """\
The API of a Swiss occupational pension fund. A token acts as its user, with that user's role.

- Amounts are strings of francs, `"1250.00"`; rates are strings of percent, `"1.25"`.
- A list has `results` and `next`, the address of the next page. Only a null `next` ends it.
- A write that is sent again with the same `Idempotency-Key` is answered again, not done again.
- Long work is answered with 202. Poll its `Location` while the run's status is `running`.
- Then a file is at `runs/ID/file/`, and a report at the next operation in these docs.
- Every failure is a `Problem`. Texts follow `Accept-Language`: de, fr, it or en.
- Answers may gain fields, and their enumerations values. Nothing is removed or renamed in v1.
"""
FAILURES: Final[Mapping[int, str]] = {
    400: "The request does not have the form that this schema gives.",
    401: "There is no valid token and no login.",
    403: "The role does not allow this.",
    404: "There is no such thing, or none that this user may know of.",
    409: "The key was used for another request, or a proposal is outdated.",
    413: "The body is too large.",
    415: "The body has another media type.",
    422: "The law, the plan or the state of the fund does not allow this.",
    429: "Too many requests. `Retry-After` has the seconds to wait.",
}
_KEY: Final[Schema] = {
    "name": views.KEY,
    "in": "header",
    "description": (
        f"Your own name for this write, such as a UUID. For {idempotency.KEPT_FOR.days} days the "
        "same request with it gets the same answer, and another request is refused."
    ),
    "schema": {"type": "string", "minLength": 1, "maxLength": idempotency.LONGEST_KEY},
}


class FromTypes(AutoSchema):
    def get_operation(
        self, path: str, path_regex: str, path_prefix: str, method: str, registry: ComponentRegistry
    ) -> Schema:
        assert isinstance(self.view, views.Resource)
        operation, shapes = self.view.operations[method.lower()], Shapes()
        name = operation.function.__name__
        roles = ", ".join(role for role in Role if role in operation.access.read)
        described: Schema = {
            "operationId": name,
            "summary": name.replace("_", " ").capitalize(),
            "description": f"{inspect.getdoc(operation.function) or ''}\n\nRoles: {roles}.".strip(),
            "tags": [operation.tag],
            "security": [{"login": []}]
            if operation.needs_login
            else [{"token": []}, {"login": []}],
            "parameters": list(_parameters(operation, shapes)),
            "responses": _successes(operation, shapes) | _failures(operation),
        }
        if operation.body:
            content = {operation.body_type: {"schema": shapes.of(operation.body)}}
            kinds = inputs.options(operation.body)
            required = any(each.required for each in inputs.fields(kinds[0]).values())
            described["requestBody"] = {"required": required, "content": content}
        shapes.of(problems.Problem)
        _register(shapes, registry)
        return described


def complete(result: Schema, **_context: Any) -> Schema:
    """Adds what the operations share."""
    content = {problems.CONTENT_TYPE: {"schema": Shapes().of(problems.Problem)}}
    result["info"]["description"] = _INTRODUCTION
    result["components"]["responses"] = {
        problems.CODES[status]: {"description": text, "content": content}
        for status, text in FAILURES.items()
    }
    result["components"]["securitySchemes"] = {
        "token": {"type": "http", "scheme": "bearer"},
        "login": {
            "type": "apiKey",
            "in": "cookie",
            "name": settings.SESSION_COOKIE_NAME,
            "description": "The session of the pages. A write also needs their `X-CSRFToken`.",
        },
    }
    return result


def _register(shapes: Shapes, registry: ComponentRegistry) -> None:
    for name, schema in shapes.components.items():
        component = ResolvedComponent(name, ResolvedComponent.SCHEMA, schema, name)  # type: ignore[no-untyped-call]
        registry.register_on_missing(component)
        if registry[component].schema != schema:
            raise TypeError(f"two different schemas are called {name}")


def _parameters(operation: Operation, shapes: Shapes) -> Iterator[Schema]:
    for name in re.findall(r"<\w+:(\w+)>", operation.path):
        schema = shapes.of(operation.hints[name])
        yield {"name": name, "in": "path", "required": True, "schema": schema}
    for name, schema in shapes.properties(operation.query).items():
        text = {"description": schema.pop("description")} if "description" in schema else {}
        required = inputs.fields(operation.query)[name].required
        never_null = schema.get("anyOf", [schema])[0]
        yield {"name": name, "in": "query", "required": required, "schema": never_null, **text}
    if operation.writes:
        yield _KEY


def _successes(operation: Operation, shapes: Shapes) -> dict[str, Schema]:
    if operation.file_type:
        content = {operation.file_type: {"schema": {"type": "string", "format": "binary"}}}
    else:
        content = {"application/json": {"schema": shapes.of(operation.answer)}}
    found = {}
    for status in (operation.status, *[HTTPStatus.ACCEPTED] * operation.may_start_run):
        texts = {views.REPLAYED: "`true` if this is an earlier answer."} if operation.writes else {}
        if status is HTTPStatus.ACCEPTED:
            texts["Location"] = "The run to poll."
        headers = {
            name: {"description": text, "schema": {"type": "string"}}
            for name, text in texts.items()
        }
        found[str(status.value)] = {
            "description": status.phrase,
            "headers": headers,
            "content": content,
        }
    return found


def _failures(operation: Operation) -> dict[str, Schema]:
    has_body = operation.method != "get"
    applies = {409: operation.writes, 413: has_body, 415: has_body}
    return {
        str(status): {"$ref": f"#/components/responses/{problems.CODES[status]}"}
        for status in FAILURES
        if applies.get(status, True)
    }
