"""What plan and law files have in common: their value types, and errors that name the key."""

import re
import tomllib
from collections.abc import Callable, Mapping
from datetime import date, time
from decimal import Decimal
from difflib import get_close_matches
from typing import Annotated, Any, Final, Self, TypeAlias, get_args

import msgspec
from pydantic import BaseModel, ConfigDict, PlainValidator, StringConstraints, ValidationError
from pydantic_core import ErrorDetails

from vorsorge.rules.ages import OLDEST_AGE, Scale
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import Money, Rate, chf, pct

Stated: TypeAlias = dict[str, Any]
"""A document as its author wrote it, in JSON's types. This is the form that is stored."""

_NUMBER = re.compile(r"-?[0-9]{1,12}(\.[0-9]{1,12})?")


def read_toml(text: str) -> Stated:
    """TOML with its decimals and dates as text, so that no number ever passes through a float."""
    try:
        stated: Stated = _as_json(tomllib.loads(text, parse_float=str))
    except (ValueError, RecursionError) as error:
        raise Refusal(say("not valid TOML: {error}", error=error)) from None
    return stated


def as_stored(value: object) -> Any:
    """In JSON's types, as a JSON column gives it back."""
    return msgspec.json.decode(msgspec.json.encode(value))


def _as_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_json(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_json(item) for item in value]
    return value.isoformat() if isinstance(value, date | time) else value


def _number(value: object, scale: Callable[[Decimal], int], most: int, example: str) -> int:
    text = str(value).strip().replace("_", "")
    if not _NUMBER.fullmatch(text):
        raise ValueError(
            say("{value!r} is not a plain number such as {example}", value=value, example=example)
        )
    if not 0 <= Decimal(text) <= most:
        raise ValueError(say("{text} is not between 0 and {most}", text=text, most=most))
    try:
        return scale(Decimal(text))
    except Refusal as refusal:
        raise ValueError(str(refusal)) from None


def amount(value: object) -> Money:
    # Three decimals are a thousands separator to some authors, so 26.460 is never 26.46.
    if re.search(r"\.[0-9]{3}", str(value)):
        cause = say("{value} is ambiguous: write francs as 26460 or 26460.00", value=value)
        raise ValueError(cause)
    return _number(value, chf, 100_000_000, '"26460"')


def percentage(most: int) -> Callable[[object], Rate]:
    return lambda value: _number(str(value).removesuffix("%"), pct, most, '"1.25"')


def keyed(
    what: str, keys: range, parse: Callable[[object], int]
) -> Callable[[object], dict[int, int]]:
    """A table such as `{ 25 = "7", 35 = "10" }`, whose keys are ages or years."""

    def table(value: object) -> dict[int, int]:
        if not isinstance(value, Mapping):
            cause = say(
                "expected a table by {keyword}, such as {example}",
                keyword=what,
                example=f'{{ {keys[-1]} = "1.5" }}',
            )
            raise ValueError(cause)
        parsed = {}
        for key, item in value.items():
            if not re.fullmatch(r"0|[1-9][0-9]{0,3}", key) or int(key) not in keys:
                cause = say(
                    "{key!r} is not among the {keyword}s {first} to {last}",
                    key=key,
                    keyword=what,
                    first=keys[0],
                    last=keys[-1],
                )
                raise ValueError(cause)
            try:
                parsed[int(key)] = parse(item)
            except ValueError as error:
                cause = say("{keyword} {key}: {cause}", keyword=what, key=key, cause=error)
                raise ValueError(cause) from None
        return parsed

    return table


def scale(most: int) -> Callable[[object], Scale]:
    """Percentages from each age on, or one percentage for all ages."""
    by_age = keyed("age", range(OLDEST_AGE + 1), percentage(most))
    return lambda value: Scale.of(by_age(value if isinstance(value, Mapping) else {"0": value}))


def or_law(parse: Callable[[object], Any]) -> PlainValidator:
    """The word "law" stands for the law's own figure, and becomes None."""
    return PlainValidator(lambda value: None if value == "law" else parse(value))


def _day(value: object) -> date:
    try:
        return date.fromisoformat(str(value))
    except ValueError:
        raise ValueError(say("{value!r} is not a date such as 2025-01-01", value=value)) from None


Amount = Annotated[Money, PlainValidator(amount)]
Percent = Annotated[Rate, PlainValidator(percentage(100))]
interest_rate = percentage(20)
InterestPercent = Annotated[Rate, PlainValidator(interest_rate)]
Day = Annotated[date, PlainValidator(_day)]
Text = Annotated[
    str,
    StringConstraints(
        strip_whitespace=True, min_length=1, max_length=200, pattern=r"^[^\x00-\x1f\x7f]*$"
    ),
]


_PYDANTIC: Final = {
    "bool_type": phrase("Input should be a valid boolean"),
    "int_type": phrase("Input should be a valid integer"),
    "string_type": phrase("Input should be a valid string"),
    "string_too_short": phrase("String should have at least {min_length} character"),
    "string_too_long": phrase("String should have at most {max_length} characters"),
    "greater_than_equal": phrase("Input should be greater than or equal to {ge}"),
    "less_than_equal": phrase("Input should be less than or equal to {le}"),
}
"""Its messages by their type, since it has them only in English."""


class Document(BaseModel):
    """A validated file or one of its sections. Fields ending in `_pct` hold a `Rate`."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @classmethod
    def validated(cls, stated: Stated) -> Self:
        """The document, or one refusal that lists everything wrong with it."""
        try:
            return cls.model_validate(stated)
        except ValidationError as invalid:
            raise Refusal("\n".join(cls._describe(error) for error in invalid.errors())) from None

    @classmethod
    def _describe(cls, error: ErrorDetails) -> str:
        path = [str(part) for part in error["loc"]]
        if error["type"] == "extra_forbidden":
            cause = cls._unknown(path)
        elif error["type"] == "missing":
            cause = say("this key is required")
        elif error["type"] == "string_pattern_mismatch":
            cause = say(
                "a code has up to 40 letters, digits, dots and hyphens, and no text a line break"
            )
        elif error["type"] == "model_type":
            cause = say("expected a section, [{path}]", path=".".join(path))
        elif error["type"] == "literal_error":
            choices, _, last = error["ctx"]["expected"].rpartition(" or ")
            cause = say("Input should be {choices} or {last}", choices=choices, last=last)
        elif error["type"] in _PYDANTIC:
            cause = say(_PYDANTIC[error["type"]], **error.get("ctx", {}))
        else:
            cause = error["msg"].removeprefix("Value error, ")
        return f"{'.'.join(path)}: {cause}" if path else cause

    @classmethod
    def _unknown(cls, path: list[str]) -> str:
        section: Any = cls
        for key in path[:-1]:
            field = getattr(section, "model_fields", {}).get(key)
            section = field and next(iter(get_args(field.annotation)), field.annotation)
        known = list(getattr(section, "model_fields", ()))
        if close := get_close_matches(path[-1], known, n=1):
            return say("unknown key; did you mean {name}?", name=close[0])
        return (
            say("unknown key; known here: {names}", names=", ".join(known))
            if known
            else say("unknown key")
        )
