"""A client that holds every answer against the published schema."""

import re
from functools import cache

import jsonschema_rs
from django.test import Client

from vorsorge.office import tokens
from vorsorge.web.api import reference

ROOT = "/api/v1/"


def closed(schema):
    """The schema lets answers gain fields. Today's must have none that it does not name."""
    if isinstance(schema, list):
        return [closed(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    extra = {"additionalProperties": False} if {"properties", "required"} <= schema.keys() else {}
    return {key: closed(each) for key, each in schema.items()} | extra


@cache
def validator(route, method, status):
    document = reference.document()
    described = document["paths"][route][method]["responses"][str(status)]
    if "$ref" in described:
        described = document["components"]["responses"][described["$ref"].split("/")[-1]]
    ((media_type, content),) = described["content"].items()
    schema = closed(content["schema"] | {"components": document["components"]})
    return media_type, jsonschema_rs.Draft202012Validator(schema, validate_formats=True)


def check(response):
    route = "/" + re.sub(r"<\w+:(\w+)>", r"{\1}", response.resolver_match.route)
    method = response.request["REQUEST_METHOD"].lower()
    media_type, valid = validator(route, method, response.status_code)
    assert response["Content-Type"] == media_type
    if media_type.endswith("json"):
        valid.validate(response.json())
    return response


class Api:
    def __init__(self, user):
        self.token, secret = tokens.issue(user, "tests")
        headers = {"Authorization": f"Bearer {secret}"}
        self.client = Client(headers=headers, enforce_csrf_checks=True)

    def send(self, method, path, data=None, *, key=None, content_type="application/json"):
        options = {"content_type": content_type} if method != "get" and content_type else {}
        address = path if path.startswith(("http", "/")) else ROOT + path
        headers = {"Idempotency-Key": key} if key else {}
        return check(getattr(self.client, method)(address, data, headers=headers, **options))

    def expect(self, status, method, path, data=None, **options):
        response = self.send(method, path, data, **options)
        assert response.status_code == status, response.content
        return response.json() if response["Content-Type"].endswith("json") else response.content

    def get(self, path, expected=200, /, **query):
        return self.expect(expected, "get", path, query)

    def post(self, path, body=None, status=200, **options):
        return self.expect(status, "post", path, body or {}, **options)

    def patch(self, path, body, status=200):
        return self.expect(status, "patch", path, body)

    def all(self, path, **query):
        page = self.get(path, **query)
        return page["results"] + (self.all(page["next"]) if page["next"] else [])


def faults(problem):
    return {each["field"]: each["detail"] for each in problem["errors"]}
