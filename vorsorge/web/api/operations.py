"""How a typed function becomes an operation of the API."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from http import HTTPStatus
from typing import Annotated, Any, TypeVar, get_args, get_origin, get_type_hints

from vorsorge.web.access import Access, Who, allow
from vorsorge.web.api import inputs
from vorsorge.web.api.inputs import Files, Input

F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class Operation:
    """The function's name is the operation's id, and its docstring the description."""

    function: Callable[..., Any]
    method: str
    path: str
    tag: str
    access: Access
    status: HTTPStatus = HTTPStatus.OK
    writes: bool = True
    """False for a POST that stores nothing. What writes takes an idempotency key."""
    needs_login: bool = False
    """A token does not do."""
    secret: str | None = None
    """A field of the answer that is not kept, and so is null in a replay."""

    @cached_property
    def hints(self) -> dict[str, Any]:
        return get_type_hints(self.function, include_extras=True)

    @property
    def query(self) -> type[Input]:
        kind: type[Input] = self.hints.get("query", Input)
        return kind

    @property
    def body(self) -> Any:
        return self.hints.get("body")

    @property
    def answer(self) -> Any:
        return self.hints["return"]

    @cached_property
    def body_type(self) -> str:
        kinds = inputs.options(self.body or Input)
        has_files = any(each.type == Files for each in inputs.fields(kinds[0]).values())
        return "multipart/form-data" if has_files else "application/json"

    @property
    def file_type(self) -> str | None:
        return get_args(self.answer)[1] if get_origin(self.answer) is Annotated else None

    @property
    def may_start_run(self) -> bool:
        """A write whose answer names a `run_id` is answered with 202."""
        return self.writes and "run_id" in getattr(self.answer, "__struct_fields__", ())


@dataclass(frozen=True)
class Router:
    """The operations of one topic. Each names the roles or rights that it admits."""

    tag: str
    operations: list[Operation] = field(default_factory=list)

    def _add(self, method: str, path: str, *who: Who, **options: Any) -> Callable[[F], F]:
        def register(function: F) -> F:
            self.operations.append(
                Operation(function, method, path, self.tag, allow(*who), **options)
            )
            return function

        return register

    def get(self, path: str, *who: Who) -> Callable[[F], F]:
        return self._add("get", path, *who, writes=False)

    def preview(self, path: str, *who: Who) -> Callable[[F], F]:
        return self._add("post", path, *who, writes=False)

    def create(self, path: str, *who: Who, **options: Any) -> Callable[[F], F]:
        return self._add("post", path, *who, status=HTTPStatus.CREATED, **options)

    def start(self, path: str, *who: Who) -> Callable[[F], F]:
        """For long work. The answer names its `run_id`."""
        return self._add("post", path, *who, status=HTTPStatus.ACCEPTED)

    def post(self, path: str, *who: Who) -> Callable[[F], F]:
        return self._add("post", path, *who)

    def put(self, path: str, *who: Who) -> Callable[[F], F]:
        return self._add("put", path, *who)

    def patch(self, path: str, *who: Who) -> Callable[[F], F]:
        return self._add("patch", path, *who)
