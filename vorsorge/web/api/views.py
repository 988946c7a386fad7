"""Serves operations: one view for each path."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from http import HTTPStatus
from typing import Any, ClassVar, Final

from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from rest_framework.exceptions import UnsupportedMediaType
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from vorsorge.office import idempotency
from vorsorge.office.access import Denied
from vorsorge.office.paging import Page
from vorsorge.web.access import public
from vorsorge.web.api import inputs, outputs
from vorsorge.web.api.authentication import Bearer
from vorsorge.web.api.inputs import Input
from vorsorge.web.api.operations import Operation

KEY: Final = "Idempotency-Key"
REPLAYED: Final = "Idempotent-Replayed"


class OneForm(DefaultContentNegotiation):
    """Each operation has one form of answer, whatever `Accept` says."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


@public  # which reaches only the 405, since every handler has a declaration of its own
class Resource(APIView):
    operations: ClassVar[Mapping[str, Operation]]
    content_negotiation_class = OneForm
    parser_classes = (MultiPartParser,)


def view_of(operations: Sequence[Operation]) -> Callable[..., HttpResponseBase]:
    handlers = {each.method: _handler(each) for each in operations}
    attributes = {
        "operations": {each.method: each for each in operations},
        "http_method_names": [*handlers, "head"],
    }
    kind: type[Resource] = type(operations[0].function.__name__, (Resource,), handlers | attributes)
    return kind.as_view()


def _handler(operation: Operation) -> Callable[..., HttpResponseBase]:
    @operation.access
    def handle(self: Resource, request: Request, **ids: Any) -> HttpResponseBase:
        if operation.needs_login and isinstance(request.successful_authenticator, Bearer):
            raise Denied(_("This needs a login. A token cannot do it."))
        given = {"query": inputs.from_text(operation.query, request.query_params)}
        if operation.method != "get":
            given["body"] = _body(operation, request)
        arguments = ids | {name: each for name, each in given.items() if name in operation.hints}
        if operation.writes:
            return _write(operation, request, arguments)
        return _read(operation, request, operation.function(request.user, **arguments))

    return handle


def _body(operation: Operation, request: Request) -> Input:
    media_type = request.content_type.partition(";")[0].strip().lower()
    is_empty = request.stream is None
    if not is_empty and media_type != operation.body_type:
        cause = _("The body must be sent as %(type)s.") % {"type": operation.body_type}
        raise UnsupportedMediaType(media_type, cause)
    if is_empty or media_type == "application/json":
        return inputs.from_json(operation.body or Input, b"" if is_empty else request.body)
    parts: Any = request.data
    return inputs.from_text(operation.body, parts)


def _read(operation: Operation, request: Request, result: Any) -> HttpResponseBase:
    if operation.file_type:
        kind = HttpResponse if isinstance(result.content, bytes) else FileResponse
        response = kind(result.content, content_type=operation.file_type)
        response["Content-Disposition"] = str(content_disposition_header(True, result.name))
        return response
    if isinstance(result, Page):
        here = request.build_absolute_uri()
        following = result.next and replace_query_param(here, "cursor", result.next)
        result = {"results": list(result.items), "next": following}
    return Response(outputs.encoded(result))


def _write(operation: Operation, request: Request, arguments: Mapping[str, Any]) -> Response:
    answer: dict[str, Any] = {}

    def write() -> dict[str, Any]:
        answer.update(outputs.encoded(operation.function(request.user, **arguments)))
        return answer | ({operation.secret: None} if operation.secret else {})

    headers = {}
    if KEY in request.headers:
        asked = [operation.method, request.path, _gist(arguments.get("body"))]
        kept = idempotency.once(request.user, request.headers[KEY], asked, write)
        if kept.replayed:
            answer, headers[REPLAYED] = kept.answer, "true"
    else:
        write()
    if run_id := answer.get("run_id"):
        headers["Location"] = reverse("api:get_run", args=[run_id])
    return Response(answer, HTTPStatus.ACCEPTED if run_id else operation.status, headers=headers)


def _gist(value: Any) -> Any:
    """What makes two bodies the same: not their spacing, their order, or a multipart boundary."""
    if isinstance(value, Input):
        return {name: _gist(each) for name, each in value.stated().items()}
    if isinstance(value, list):
        return [_gist(each) for each in value]
    if isinstance(value, UploadedFile):
        digest = hashlib.sha256()
        for chunk in value.chunks():
            digest.update(chunk)
        return [value.name, digest.hexdigest()]
    return value
