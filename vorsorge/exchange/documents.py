"""Results as JSON: amounts as "1250.00", rates as "1.25", dates as ISO, and ids as names."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import Any, Final, get_args, get_type_hints

from msgspec import Struct

from vorsorge.accounts.domain.chart import Account
from vorsorge.members.models import Person
from vorsorge.rules.money import WHOLE, Money, Rate, percent, plain


@dataclass(frozen=True)
class Names:
    employers: Mapping[int, str]
    people: Mapping[int, Person] = field(default_factory=dict)

    def with_relatives_of(self, person: Person) -> "Names":
        return Names(self.employers, {each.pk: each for each in person.relatives.all()})


NOBODY: Final = Names({})
"""For a result that holds no id of an employer or a person."""


def years(service: int) -> str:
    return f"{service / WHOLE:.4f}"


def as_json(value: Any, names: Names = NOBODY, unit: Any = None) -> Any:
    """`unit` says whether the whole numbers in `value` are `Money`, `Rate` or neither."""
    if isinstance(value, Struct):
        service = getattr(value, "account", None) is Account.SERVICE or unit is years
        return {
            name: _field(name, getattr(value, name), names, years if service and own else own)
            for name, own in _units(type(value)).items()
        }
    if isinstance(value, dict):
        return {
            str(key): as_json(item, names, years if key is Account.SERVICE else unit)
            for key, item in value.items()
        }
    if isinstance(value, list | tuple):
        return [as_json(item, names, unit) for item in value]
    if type(value) is int and unit:
        return unit(value)
    return value.isoformat() if isinstance(value, date) else value


def _field(name: str, value: Any, names: Names, unit: Any) -> Any:
    if name.endswith("employer") and value is not None:
        return names.employers.get(value)
    if name in ("person", "dependant"):
        person = names.people.get(value)
        return person and {
            key: getattr(person, key) for key in ("ahv_number", "last_name", "first_name")
        }
    return as_json(value, names, unit)


@cache
def _units(struct: type[Struct]) -> dict[str, Any]:
    hints = get_type_hints(struct, include_extras=True)
    return {name: _unit(hints[name]) for name in struct.__struct_fields__}


def _unit(hint: Any) -> Any:
    if hint in (Money, Rate):
        return plain if hint == Money else percent
    if isinstance(hint, type) and issubclass(hint, Struct):
        return plain if "amount" in hint.__struct_fields__ else None
    return next(filter(None, map(_unit, get_args(hint))), None)
