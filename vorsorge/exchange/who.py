"""The columns that say whom a workbook's row is about: by name, or by person number."""

from collections.abc import Sequence

from vorsorge.members.models import Person
from vorsorge.rules.language import say
from vorsorge.valuation.sections import Cell, Column


def columns(named: bool) -> list[Column]:
    names = say("AHV number"), say("Last name"), say("First name")
    return [*map(Column, names if named else [say("Person no.")])]


def cells(ids: Sequence[int], named: bool) -> list[list[Cell]]:
    """Names are those of today: a valuation keeps none, so that they can be erased."""
    if not named:
        return [[str(key)] for key in ids]
    known = Person.objects.in_bulk(ids)
    people = (known.get(key) or Person() for key in ids)
    return [[each.ahv_number, each.last_name, each.first_name] for each in people]
