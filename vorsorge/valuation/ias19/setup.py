"""Fixes everything but the ledger that an IAS 19 valuation depends on."""

from functools import cached_property
from typing import Final, Self

from django.db import transaction
from django.db.models import QuerySet
from msgspec import Struct

from vorsorge.accounts import fund
from vorsorge.actuarial.basis import Quantity
from vorsorge.actuarial.ias19.model import Measures, Path
from vorsorge.actuarial.ias19.sharing import Coverage
from vorsorge.rules.documents import Stated
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE, Money, Rate, plain
from vorsorge.rules.rulebook import Rulebook
from vorsorge.valuation import bases, inputs, storage
from vorsorge.valuation.ias19.assumptions import (
    Accounts,
    Assumptions,
    ExpectedChanges,
    required_keys,
)
from vorsorge.valuation.ias19.funding import Funding
from vorsorge.valuation.models import Input, Valuation
from vorsorge.valuation.setup import obstacles

KIND: Final = "ias19"
"""Of the valuations, and of their recorded assumptions."""
TRIAL: Final = "ias19_trial"
"""Stored like any other, but never the opening of the next year."""
ALL: Final = 0
"""In place of an employer: the whole fund as one reporting entity."""

_OPTIONAL: Final = {Quantity.RECOVERY, Quantity.CHILDREN, Quantity.CHILD_AGE}


class Setup(Struct, frozen=True, dict=True):
    """The `inputs` of an IAS 19 valuation."""

    employer: int
    stated: Stated
    stated_for: int
    """The year at whose end the assumptions were chosen."""
    basis: int
    statutory: Stated
    """The statutory assumptions, which say what an insurer carries."""
    assets: Money
    """Without insurance policies."""
    employer_reserve: Money
    administration: Money
    economic_benefit: Money | None
    measures: Measures
    coverage: Coverage | None
    previous: int | None
    own_amounts: bool = False
    """Whether the file was given for this entity and year, and so its amounts count."""

    @classmethod
    def of(cls, valuation: Valuation) -> Self:
        return storage.read(valuation.inputs, cls)

    @cached_property
    def assumptions(self) -> Assumptions:
        return Assumptions.validated(self.stated)

    def previous_valuation(self) -> Valuation | None:
        return find(self.previous) if self.previous else None


def valuations(employer: int | None = None) -> QuerySet[Valuation]:
    """By year and number, without trials."""
    found = storage.concluded(KIND)
    return found if employer is None else found.filter(inputs__employer=employer)


def find(number: int | None = None, employer: int | None = None) -> Valuation:
    """By default the latest of the latest year. A trial is found by its number."""
    if number is not None:
        return storage.concluded(TRIAL).filter(pk=number).last() or storage.find(KIND, number)
    if found := valuations(employer).last():
        return found
    raise Refusal(say("there is no such IAS 19 valuation yet; `vorsorge ias19` makes one"))


@transaction.atomic
def record_assumptions(stated: Stated, year: int, actor: str, employer: int = ALL) -> bool:
    """They hold for later years too, and the fund's for each employer without its own."""
    _checked(Assumptions.validated(stated), year, actor)
    return inputs.record(KIND, stated, actor, name=_name(employer), year=year)


def stored_assumptions(year: int, employer: int = ALL) -> Input | None:
    return inputs.in_force(KIND, year, name=_name(employer)) or inputs.in_force(KIND, year)


def given(stated: Stated, year: int, employer: int = ALL) -> Input:
    """Assumptions that are not stored."""
    return Input(kind=KIND, name=_name(employer), year=year, document=stated)


def prepare(funding: Funding, employer: int, actor: str, chosen: Input | None = None) -> Setup:
    """On the `chosen` assumptions, or else on the stored ones."""
    year, rules = funding.year, fund.current().rules
    found = chosen or stored_assumptions(year, employer)
    assumptions = Assumptions.validated(found.document) if found else None
    # Amounts in the file are those of one entity at one date.
    own = found is not None and (found.name, found.year) == (_name(employer), year)
    plan_assets = assumptions.accounts.plan_assets if assumptions and own else None
    causes = obstacles(year, needs_assets=plan_assets is None and funding.assets is None)
    if causes or found is None or assumptions is None:
        causes += [_no_assumptions(year)] * (found is None)
        heading = say("{year} cannot be valued under IAS 19:", year=year)
        raise Refusal("\n".join([heading, *causes]))

    basis, reserve = _checked(assumptions, year, actor), 0
    if plan_assets is None and (assets := funding.assets):
        plan_assets = funding.part(assets.available + assets.employer_reserve, employer)
        reserve = funding.part(assets.employer_reserve, employer)
    if own:
        _within_the_assets(assumptions.accounts, plan_assets or 0)
    coverage = recovery = None
    if rule := assumptions.recovery:
        coverage = funding.coverage(rule, rules, assumptions.financial)
        recovery = funding.recovery(rule, coverage, rules, assumptions.financial)
    measures = Measures(recovery=recovery)
    if changes := assumptions.expected_changes:
        measures = Measures(
            _plans(changes, rules),
            path(changes.conversion_pct),
            path(changes.credit_increase_pct),
            path(changes.employee_risk_increase_pct),
            recovery,
        )
    costs, previous = assumptions.accounts, valuations(employer).filter(year=year - 1).last()
    return Setup(
        employer=employer,
        stated=found.document,
        stated_for=found.year,
        basis=basis,
        statutory=funding.stated,
        assets=plan_assets or 0,
        employer_reserve=reserve,
        administration=funding.part(costs.administration_cost, ALL if found.name else employer),
        economic_benefit=costs.economic_benefit if own else None,
        measures=measures,
        coverage=coverage,
        previous=previous.pk if previous else None,
        own_amounts=own,
    )


def path(table: dict[int, Rate]) -> Path:
    return tuple((key, rate / WHOLE) for key, rate in sorted(table.items()))


def _name(employer: int) -> str:
    return str(employer or "")


def _no_assumptions(year: int) -> str:
    return say(
        "no assumptions are stored for {year}. They must state {names}. "
        "`vorsorge ias19 --template > ias19.toml` writes a complete file to fill in, and "
        "`vorsorge ias19 --assumptions ias19.toml` values on it",
        year=year,
        names=", ".join(required_keys()),
    )


def _plans(changes: ExpectedChanges, rules: Rulebook) -> tuple[str, ...]:
    codes = rules.plans if "all" in changes.plans else changes.plans
    try:
        return tuple(sorted(set(map(rules.code, codes))))
    except Refusal as refusal:
        raise Refusal(f"expected_changes.plans: {refusal}") from None


def _within_the_assets(stated: Accounts, assets: Money) -> None:
    if (stated.employer_instruments or 0) + (stated.used_by_employer or 0) > assets:
        raise Refusal(
            say(
                "accounts.employer_instruments and accounts.used_by_employer are part of the plan "
                "assets, and cannot exceed their {amount}",
                amount=plain(assets),
            )
        )


def _checked(assumptions: Assumptions, year: int, actor: str) -> int:
    """Refuse what does not fit this fund, and return the basis."""
    if (through := assumptions.decided_through) and through < year:
        raise Refusal(
            say(
                "decided_through: {through} is before {year}, the year that is valued",
                through=through,
                year=year,
            )
        )
    if assumptions.expected_changes:
        _plans(assumptions.expected_changes, fund.current().rules)
    key, needed = bases.pinned(assumptions.demographic.basis, actor), set(Quantity) - _OPTIONAL
    if assumptions.demographic.turnover_pct is not None:
        needed.remove(Quantity.TURNOVER)
    bases.load(key).require(*sorted(needed))
    return key
