"""Fixes everything but the ledger that a statutory valuation depends on."""

from dataclasses import dataclass, replace
from typing import Final

from django.db import transaction
from msgspec import Struct, structs

from vorsorge.accounts import fund
from vorsorge.actuarial.basis import Basis, Quantity
from vorsorge.rules.documents import Stated
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE, Money
from vorsorge.valuation import bases, inputs, storage
from vorsorge.valuation.assumptions import Assumptions, completed
from vorsorge.valuation.inputs import Assets
from vorsorge.valuation.models import Valuation

KIND: Final = "statutory"

_NEEDED: Final = set(Quantity) - {Quantity.TURNOVER, Quantity.CHILDREN, Quantity.CHILD_AGE}


@dataclass(frozen=True)
class Scenario:
    """What the figures are worked out on. A sensitivity changes the basis or the rate."""

    assumptions: Assumptions
    basis: Basis
    rate: float


class Setup(Struct, frozen=True):
    """The `inputs` of a statutory valuation."""

    assumptions: Stated
    by_default: bool
    """The fund had recorded no assumptions."""
    basis: int
    assets: Assets
    plan_assets: dict[str, Assets]
    previous: int | None
    """Last year's valuation, from which the change is explained."""

    @classmethod
    def of(cls, valuation: Valuation) -> "Setup":
        return storage.read(valuation.inputs, cls)

    def previous_valuation(self) -> Valuation | None:
        return storage.find(KIND, self.previous) if self.previous else None

    def scenario(self) -> Scenario:
        return _scenario(Assumptions.validated(self.assumptions), self.basis)


def prepare(year: int, available: Money | None, actor: str) -> Setup:
    """`available` stands in for the recorded assets. Their employer reserves stay."""
    if causes := obstacles(year, needs_assets=available is None):
        raise Refusal("\n".join([say("{year} cannot be valued:", year=year), *causes]))
    assets = inputs.assets(year) or Assets(0)
    if available is not None:
        assets = structs.replace(assets, available=available)
        assets.check()
    recorded = inputs.in_force(inputs.ASSUMPTIONS, year)
    stated = recorded.document if recorded else completed({})
    previous = storage.concluded(KIND).filter(year=year - 1).last()
    return Setup(
        stated,
        recorded is None,
        _checked(Assumptions.validated(stated), actor),
        assets,
        inputs.assets_by_plan(year),
        previous.pk if previous else None,
    )


def obstacles(year: int, *, needs_assets: bool = True) -> list[str]:
    found = []
    if year > fund.current().closed_through:
        found.append(say("{year} is not closed; `vorsorge close-year {year}` closes it", year=year))
    if needs_assets and inputs.assets(year) is None:
        found.append(
            say(
                "the assets at the end of {year} are missing; record them with `vorsorge "
                "set-assets {year} CHF`",
                year=year,
            )
        )
    return found


@transaction.atomic
def record_assumptions(stated: Stated, actor: str) -> bool:
    stated = completed(stated)
    assumptions = Assumptions.validated(stated)
    _checked(assumptions, actor)
    return inputs.record(inputs.ASSUMPTIONS, stated, actor, year=assumptions.valid_from)


def _checked(assumptions: Assumptions, actor: str) -> int:
    """Refuse what does not fit this fund, and return the basis."""
    plans = {"all", *fund.current().rules.plans}
    for risk, codes in assumptions.insurer:
        if unknown := [code for code in codes if code not in plans]:
            known = ", ".join(sorted(plans - {"all"}))
            raise Refusal(
                say(
                    "insurer.{risk}: unknown plan {name!r}; the fund has: {names}",
                    risk=risk,
                    name=unknown[0],
                    names=known,
                )
            )
    key = bases.pinned(assumptions.basis, actor)
    basis = _scenario(assumptions, key).basis
    basis.require(*sorted(_NEEDED))
    if not basis.generational and not basis.base_year and assumptions.provisions.longevity_pct:
        raise Refusal(
            say("period_year: the longevity provision needs the year of the period table")
        )
    return key


def _scenario(assumptions: Assumptions, key: int) -> Scenario:
    basis = bases.load(key)
    if year := assumptions.period_year:
        basis = replace(basis.period(year), base_year=year)
    return Scenario(assumptions, basis, assumptions.technical_rate_pct / WHOLE)
