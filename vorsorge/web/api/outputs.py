"""What operations return, and how it becomes the same JSON as the commands print."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import IO, Annotated, Any, Generic, TypeAlias, TypeVar

from django.utils.functional import Promise
from msgspec import Struct

from vorsorge.exchange.documents import Names, as_json
from vorsorge.office import exports
from vorsorge.office.paging import Page
from vorsorge.web.api import inputs, names
from vorsorge.web.api.inputs import Paged

T = TypeVar("T")
U = TypeVar("U")
S = TypeVar("S", bound=Struct)


class Named(Generic[T]):
    """One of the ledger's Structs, with the names of the employers and relatives in it."""

    def __init__(self, value: T, names: Names) -> None:
        self.value, self.names = value, names


@dataclass(frozen=True)
class File:
    name: str
    content: bytes | IO[bytes]

    @classmethod
    def of(cls, export: exports.Export) -> "File":
        return cls(export.name, export.content)


Pdf: TypeAlias = Annotated[File, "application/pdf"]
Workbook: TypeAlias = Annotated[File, exports.CONTENT_TYPE]
Toml: TypeAlias = Annotated[File, "application/toml"]
AnyFile: TypeAlias = Annotated[File, "application/octet-stream"]


def copied(kind: type[S], source: object, /, **given: Any) -> S:
    """A Struct whose fields, unless given, are the source's attributes of the same name."""
    rest = {name: getattr(source, name) for name in kind.__struct_fields__ if name not in given}
    return kind(**given, **rest)


def each_of(page: Page[T], present: Callable[[T], U]) -> Page[U]:
    return Page([present(item) for item in page.items], page.next)


def page_of(items: Sequence[T], query: Paged, key: Callable[[T], int]) -> Page[T]:
    """Of a list that a service gives whole. `key` is an item's id, which is above zero."""
    keys, after = [key(each) for each in items], query.page["after"]
    start = keys.index(after) + 1 if after in keys else len(keys) if after else 0
    end = start + query.limit
    return Page(items[start:end], keys[end - 1] if end < len(keys) else None)


def encoded(value: object) -> Any:
    return _public(value, as_json(value))


def _public(value: Any, written: Any) -> Any:
    """`written` is the JSON of `value`, with the services' own names."""
    if isinstance(value, Named):
        return _public(value.value, as_json(value.value, value.names))
    if isinstance(value, Struct):
        return {
            names.of_field(type(value), field): _public(getattr(value, name), written[name])
            for name, field in inputs.fields(type(value)).items()
        }
    if isinstance(value, dict):
        return {str(key): _public(each, written[str(key)]) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_public(*pair) for pair in zip(value, written, strict=True)]
    return str(written) if isinstance(written, Promise) else written
