"""The yearly reset of a point value: the plan's assets over its reserves."""

from dataclasses import replace
from typing import Final

from msgspec import Struct

from vorsorge.accounts.domain.fund import Fund
from vorsorge.accounts.domain.schemes.points import shown
from vorsorge.actuarial.sample import sample_basis
from vorsorge.rules.calendar import year_end
from vorsorge.rules.collective import Reset
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE, Money, divide, swiss
from vorsorge.rules.plan import Plan
from vorsorge.rules.rulebook import Rulebook
from vorsorge.valuation import bases, inputs, points
from vorsorge.valuation.assumptions import Assumptions, completed
from vorsorge.valuation.extract import Extract
from vorsorge.valuation.setup import Scenario

_PLAUSIBLE: Final = range(WHOLE // 100, 1_000 * WHOLE + 1)


class Request(Struct, frozen=True):
    plan: str
    year: int
    assets: Money
    fluctuation: int
    equalisation: int
    corrects: bool = False

    def is_met_by(self, reset: Reset) -> bool:
        given = self.assets, self.fluctuation, self.equalisation
        return given == (reset.assets, reset.fluctuation, reset.equalisation)


class Reserve(Struct):
    """In hundredths of a point."""

    active: int = 0
    pensions: int = 0
    basis: str = ""
    """Of the pensions, if there are any."""

    def merge(self, other: "Reserve") -> None:
        self.active, self.pensions = self.active + other.active, self.pensions + other.pensions
        self.basis = self.basis or other.basis


def plan_of(rules: Rulebook, name: str, year: int) -> Plan:
    plan = rules.terms(rules.code(name), year_end(year)).plan
    if plan.points is None:
        raise Refusal(say("plan {plan} is not a points plan", plan=plan.code), field="plan")
    return plan


def obstacles(fund: Fund, code: str, year: int, assets: Money | None) -> list[str]:
    found = []
    if year > fund.closed_through:
        found.append(say("{year} is not closed; `vorsorge close-year {year}` closes it", year=year))
    if assets is None:
        found.append(
            say(
                "the assets of plan {plan} at the end of {year} are missing; give --assets, or "
                "record them with `vorsorge set-assets {year} CHF --plan {plan}`",
                plan=code,
                year=year,
            )
        )
    elif assets <= 0:
        found.append(say("the assets must be above 0, and are {assets}", assets=swiss(assets)))
    return found


def recorded_assets(code: str, year: int) -> Money | None:
    found = inputs.assets(year, code)
    return found.available if found else None


def request(
    fund: Fund,
    name: str,
    year: int,
    assets: Money | None = None,
    buffers: tuple[int | None, int | None] = (None, None),
    *,
    corrects: bool = False,
) -> Request:
    """What is left out is the year's recorded assets, and the reserves that the plan states."""
    plan = plan_of(fund.rules, name, year)
    assert plan.points is not None
    assets = recorded_assets(plan.code, year) if assets is None else assets
    if (causes := obstacles(fund, plan.code, year, assets)) or assets is None:
        raise Refusal(
            "\n".join([say("the point value cannot be reset for {year}:", year=year), *causes])
        )
    stated = plan.points.fluctuation_reserve_points, plan.points.equalisation_reserve_points
    chosen = [own if given is None else given for given, own in zip(buffers, stated, strict=True)]
    if min(chosen) < 0:
        raise Refusal(say("a fluctuation or equalisation reserve cannot be negative"))
    return Request(plan.code, year, assets, chosen[0], chosen[1], corrects)


def check_order(rules: Rulebook, asked: Request) -> None:
    """A later reset was worked out on this one's value, so only the last can change."""
    code, year = asked.plan, asked.year
    if later := [each for plan, each in rules.resets if plan == code and each > year]:
        raise Refusal(
            say(
                "plan {plan} has been reset for {later} already, which builds on {year}",
                plan=code,
                later=max(later),
                year=year,
            )
        )
    if (done := rules.resets.get((code, year))) and not asked.corrects:
        raise Refusal(
            say(
                "plan {plan} has been reset for {year} already, to {value} on assets of "
                "{assets}; --correct replaces that",
                plan=code,
                year=year,
                value=shown(done.value),
                assets=swiss(done.assets),
            )
        )


def reserve(chunk: Extract, code: str, actor: str) -> Reserve:
    plan, scenario = plan_of(chunk.rules, code, chunk.year), _scenario(chunk.year, actor)
    active = points.active_reserves(chunk, plan, chunk.parts[chunk.parts["plan"] == code])
    pensions = points.pension_reserves(chunk, plan, scenario)
    label = scenario.basis.label if len(pensions) else ""
    return Reserve(int(active.sum()), int(pensions.sum()), label)


def reset(rules: Rulebook, asked: Request, held: Reserve) -> Reset:
    """Formula 4, with the two further reserves of section IV."""
    rule = plan_of(rules, asked.plan, asked.year).points
    assert rule is not None
    if held.active + held.pensions <= 0:
        raise Refusal(
            say(
                "the reserve of plan {plan} at the end of {year} is zero, so no point value "
                "follows from its assets",
                plan=asked.plan,
                year=asked.year,
            )
        )
    total = held.active + held.pensions + asked.fluctuation + asked.equalisation
    value = divide(asked.assets * WHOLE, total, WHOLE // 10**rule.value_decimals)
    if value not in _PLAUSIBLE:
        raise Refusal(
            say(
                "assets of {assets} over reserves of {total} points give {value} a point, which "
                "is not between 0.01 and 1000",
                assets=swiss(asked.assets),
                total=swiss(total),
                value=shown(value),
            )
        )
    buffers = asked.fluctuation, asked.equalisation
    return Reset(value, asked.assets, held.active, held.pensions, *buffers, held.basis)


def _scenario(year: int, actor: str) -> Scenario:
    """The valuation's basis, read without recording anything, since this may be a preview."""
    recorded = inputs.in_force(inputs.ASSUMPTIONS, year)
    assumptions = Assumptions.validated(recorded.document if recorded else completed({}))
    is_sample = assumptions.basis.casefold() == bases.SAMPLE
    basis = sample_basis() if is_sample else bases.load(bases.pinned(assumptions.basis, actor))
    if period := assumptions.period_year:
        basis = replace(basis.period(period), base_year=period)
    return Scenario(assumptions, basis, assumptions.technical_rate_pct / WHOLE)
