"""How a plan type takes part in a statutory valuation.

A module in this package whose `PLAN_TYPES` holds instances of `PlanType` is found by itself. Both
steps must depend on their arguments alone, or a repeat would give other figures.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Final

from numpy.typing import ArrayLike

from vorsorge import valuation
from vorsorge.rules.calendar import year_end
from vorsorge.rules.language import phrase
from vorsorge.rules.money import Money
from vorsorge.rules.plan import Plan
from vorsorge.rules.rulebook import Rulebook
from vorsorge.valuation.columns import Rows
from vorsorge.valuation.extract import Extract
from vorsorge.valuation.inputs import Assets
from vorsorge.valuation.sections import Section
from vorsorge.valuation.setup import Scenario

ABOVE_VESTED: Final = phrase("Tariff reserves above the vested benefits")
"""An item that plan types share. The active members' capital itself is their vested benefits."""


@dataclass(frozen=True)
class Members:
    """The rows of one plan in one chunk."""

    plan: Plan
    parts: Rows
    pensions: Rows
    extract: Extract
    """The whole chunk, with its year, rules and positions."""
    scenario: Scenario


@dataclass(frozen=True)
class Reserves:
    """In centimes, one for each row. None keeps the ordinary capital."""

    parts: ArrayLike | None = None
    """In place of the vested benefits. These parts get no provision for conversion losses."""
    pensions: ArrayLike | None = None
    sums: Mapping[str, ArrayLike] = field(default_factory=dict)
    """Each is added up over members and chunks, and comes back in `Whole.sums`."""


@dataclass(frozen=True)
class Whole:
    """One plan, after the last chunk."""

    plan: Plan
    year: int
    rules: Rulebook
    scenario: Scenario
    sums: Mapping[str, float]
    """Those of `Reserves`, and `active_capital` and `pensioner_capital`."""
    assets: Assets | None
    """As recorded for this plan."""


@dataclass(frozen=True)
class Statement:
    items: Mapping[str, Money] = field(default_factory=dict)
    """Lines of the balance sheet, by their label. They count among the technical provisions."""
    sections: list[Section] = field(default_factory=list)


class PlanType:
    """Each step is called for the valuation itself, and again for each sensitivity."""

    def covers(self, plan: Plan) -> bool:
        raise NotImplementedError

    def reserves(self, members: Members) -> Reserves:
        return Reserves()

    def statement(self, whole: Whole) -> Statement:
        return Statement()


def type_of(rules: Rulebook, code: str, year: int) -> tuple[Plan, PlanType | None]:
    plan = rules.terms(code, year_end(year)).plan
    return plan, next((each for each in known() if each.covers(plan)), None)


@cache
def known() -> list[PlanType]:
    modules = iter_modules(valuation.__path__, f"{valuation.__name__}.")
    return [
        each for module in modules for each in getattr(import_module(module.name), "PLAN_TYPES", ())
    ]
