"""Results as JSON: amounts as "1250.00", rates as "1.25", dates as ISO, employers by name."""

from collections.abc import Mapping
from datetime import date
from typing import Any, Final

from msgspec import Struct

from vorsorge.rules.money import percent, plain

_COUNTS: Final = frozenset({"year", "employment", "facts", "postings", "versions"})
"""The whole numbers that are not amounts. Rates are known by their names."""

_RATES: Final = ("_pct", "level", "rate")


def as_json(value: Any, employers: Mapping[int, str], name: str = "") -> Any:
    if isinstance(value, int) and not isinstance(value, bool):
        if name in _COUNTS:
            return value
        if name == "employer":
            return employers[value]
        return percent(value) if name.endswith(_RATES) else plain(value)
    if isinstance(value, Struct):
        return {
            key: as_json(getattr(value, key), employers, key) for key in value.__struct_fields__
        }
    if isinstance(value, dict):
        return {str(key): as_json(item, employers) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item, employers, name) for item in value]
    return value.isoformat() if isinstance(value, date) else value
