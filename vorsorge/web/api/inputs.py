"""Reads a query or a body into a Struct. Only the form is checked; the services check the rest."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from functools import cache, reduce
from operator import or_
from types import NoneType, UnionType
from typing import Annotated, Any, Final, Literal, TypeAlias, Union, get_args, get_origin

import msgspec
from django.core.files.uploadedfile import UploadedFile
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _
from msgspec import Meta, Struct

from vorsorge.office import forms, paging
from vorsorge.rules.errors import Refusal
from vorsorge.web.api.problems import Malformed

FIRST_YEAR: Final = 1900
LAST_YEAR: Final = 2200

Amount: TypeAlias = Annotated[
    str, Meta(pattern=r"^-?[0-9]{1,13}(\.[0-9]{1,2})?$", examples=["1250.00"])
]
Percent: TypeAlias = Annotated[
    str, Meta(pattern=r"^-?[0-9]{1,3}(\.[0-9]{1,4})?$", examples=["1.25"])
]
Id: TypeAlias = Annotated[int, Meta(ge=1, le=2**53 - 1)]
Year: TypeAlias = Annotated[int, Meta(ge=FIRST_YEAR, le=LAST_YEAR, examples=[2025])]
Moment: TypeAlias = Annotated[datetime, Meta(tz=True, examples=["2025-12-31T17:00:00Z"])]
Files: TypeAlias = list[UploadedFile]

_OF_FORM_FIELDS: Final[Mapping[str, Any]] = {
    "amount": Amount,
    "percent": Percent,
    "date": date,
    "yes_no": bool,
    "integer": int,
    "ahv_number": Annotated[str, Meta(examples=["756.1234.5678.97"])],
    "employer": Annotated[str, Meta(description="The employer's name.")],
    "plan": Annotated[str, Meta(description="The plan's code.")],
}


class Input(Struct, kw_only=True):
    """A field with a default may be left out, and null means the same."""

    def stated(self, *without: str) -> dict[str, Any]:
        """What was given, as the services take it."""
        given = msgspec.structs.asdict(self).items()
        return {name: value for name, value in given if value is not None and name not in without}


class Paged(Input, kw_only=True):
    cursor: Annotated[str, Meta(pattern="^[0-9]{1,15}$")] | None = None
    """Do not make one: follow the address in `next`."""
    limit: Annotated[int, Meta(ge=1, le=paging.LARGEST)] = paging.SIZE

    @property
    def page(self) -> dict[str, Any]:
        return {"after": int(self.cursor or 0) or None, "size": self.limit}

    def filters(self, *without: str) -> dict[str, Any]:
        return self.stated("cursor", "limit", *without)


class AsOf(Input, kw_only=True):
    on: date | None = None
    """At the end of this day; by default today."""
    known_at: Moment | None = None
    """As the fund knew it at this moment; by default now."""


class OfYear(Input, kw_only=True):
    year: Year


class Reason(Input, kw_only=True):
    reason: str


def of_fields(
    name: str, fields: Iterable[forms.Field], *more: Any, tag: str = "", doc: str = ""
) -> Any:
    """The `Input` for one of the office's forms. A `tag` is the value of its field `type`."""
    declared: list[Any] = [("type", Literal[tag])] if tag else []
    for each in fields:
        choices = tuple(value for value, _label in each.choices)
        hint: Any = Literal[choices] if choices else _OF_FORM_FIELDS.get(each.kind, str)
        declared.append((each.name, hint) if each.required else (each.name, hint | None, None))
    return msgspec.defstruct(
        name,
        [*declared, *more],
        bases=(Input,),
        kw_only=True,
        module=__name__,
        namespace={"__doc__": doc},
    )


def one_of(suffix: str, offered: Iterable[forms.Form]) -> Any:
    """A union of forms, among which the field `type` chooses."""
    return reduce(
        or_,
        (
            of_fields(each.name.title().replace("_", "") + suffix, each.fields, tag=str(each.name))
            for each in offered
        ),
    )


def options(hint: Any) -> tuple[Any, ...]:
    """The members of a union, or else the one type."""
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)


@cache
def fields(kind: type[Struct]) -> dict[str, msgspec.structs.FieldInfo]:
    return {each.name: each for each in msgspec.structs.fields(kind)}


def by_tag(union: Any) -> dict[str, type[Input]]:
    return {get_args(fields(each)["type"].type)[0]: each for each in options(union)}


def from_json(hint: Any, content: bytes) -> Input:
    try:
        given = msgspec.json.decode(content.removeprefix(b"\xef\xbb\xbf") or b"{}")
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise Malformed.by(_("The body cannot be read: %(cause)s") % {"cause": error}) from None
    if not isinstance(given, dict):
        raise Malformed.by(_("The body must be a JSON object."))
    if len(options(hint)) > 1:
        kinds = by_tag(hint)
        if not isinstance(tag := given.get("type"), str) or tag not in kinds:
            raise Malformed.by(_one_of(kinds), "type")
        hint = kinds[tag]
    return _read(hint, given, as_text=False)


def from_text(kind: type[Input], given: MultiValueDict[str, Any]) -> Input:
    """From a query or a multipart body, where numbers and truth values are text too."""
    values: dict[str, Any] = {}
    for name, repeated in given.lists():
        takes_files = name in fields(kind) and fields(kind)[name].type == Files
        if len(repeated) > 1 and not takes_files:
            raise Malformed.by(_("This is given more than once."), name)
        values[name] = repeated if takes_files else repeated[0]
    return _read(kind, values, as_text=True)


def _read(kind: type[Input], given: Mapping[str, Any], *, as_text: bool) -> Input:
    """Field by field, so that one answer names every fault."""
    known, values = fields(kind), {}
    unknown = _("This is not known here. There are: %(names)s.") % {
        "names": ", ".join(known) or "-"
    }
    faults = [Refusal(unknown, field=name) for name in given if name not in known]
    for name, field in known.items():
        try:
            if given.get(name) is not None:
                values[name] = _converted(given[name], field.type, as_text)
            elif field.required:
                raise Refusal(_("This needs a value."))
        except Refusal as refusal:
            faults.append(Refusal(str(refusal), field=name))
    if faults:
        raise Malformed(faults[:100])
    return kind(**values)


def _converted(value: Any, hint: Any, as_text: bool) -> Any:
    if hint == Files:
        if not all(isinstance(each, UploadedFile) for each in value):
            raise Refusal(_("This must be a file."))
        return value
    (hint,) = (each for each in options(hint) if each is not NoneType)
    plain = get_args(hint)[0] if get_origin(hint) is Annotated else hint
    try:
        found = msgspec.convert(value, hint, strict=not (as_text and plain in (int, bool)))
    except msgspec.ValidationError as error:
        raise Refusal(_expected(hint) or f"{error}.") from None
    if isinstance(found, str) and "\0" in found:  # PostgreSQL takes no NUL
        raise Refusal(_("This holds a control character."))
    if isinstance(found, date) and not FIRST_YEAR <= found.year <= LAST_YEAR:
        cause = _("The year must be from %(first)s to %(last)s.")
        raise Refusal(cause % {"first": FIRST_YEAR, "last": LAST_YEAR})
    return found


def _expected(hint: Any) -> str | None:
    """In better words than msgspec's, where an example or the choices say it all."""
    schema = msgspec.json.schema(hint)
    choices = next(iter(schema.get("$defs", {}).values()), schema).get("enum")
    examples = ["2025-12-31"] if hint is date else schema.get("examples")
    if examples:
        example = msgspec.json.encode(examples[0]).decode()
        return _("This must have the form of %(example)s.") % {"example": example}
    return _one_of(choices) if choices else None


def _one_of(choices: Iterable[str]) -> str:
    return _("This must be one of: %(choices)s.") % {"choices": ", ".join(choices)}
