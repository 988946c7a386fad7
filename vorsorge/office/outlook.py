"""The years that have no legal figures yet, under the assumptions of a projection."""

from dataclasses import replace
from datetime import date

from msgspec import structs

from vorsorge.accounts.domain.benefits import prospects
from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.state import MemberState
from vorsorge.accounts.domain.viewing import walk_to
from vorsorge.rules.calendar import year_end
from vorsorge.rules.measures import Measure
from vorsorge.rules.rulebook import Rulebook


def with_law_of(rules: Rulebook, year: int, through: int) -> Rulebook:
    """One year's legal figures stand for all that follow it."""
    known = {each: law for each, law in rules.laws.items() if each <= year}
    ahead = range(year + 1, through + 1)
    copies = {each: rules.law(year).model_copy(update={"year": each}) for each in ahead}
    return replace(rules, laws=known | copies)


def held_constant(
    state: MemberState, rules: Rulebook, today: date, through: int
) -> tuple[MemberState, Rulebook]:
    """A state and rules from which the ledger itself walks the road of today's projection."""
    past = structs.replace(state, facts=[each for each in state.facts if each.on <= today])
    now, eve = walk_to(past, rules, today, whole_day=True), year_end(today.year)
    opening = walk_to(past, rules, eve, whole_day=True).position
    decisions = {key: rate for key, rate in rules.decisions.items() if key[1] <= today.year}
    for employment in now.position.open_employments() + now.position.passive_parts():
        plan = now.terms(employment).plan
        if not (plan.primacy or plan.collective):  # these earn their technical rate anyway
            ahead = prospects.projection(now, employment, eve)
            balances = opening.employments[employment.number].balances
            balances |= {Account.PLAN: ahead.balance, Account.SHADOW: ahead.bvg_balance}
            for year in range(today.year + 1, through + 1):
                decisions[employment.plan, year, Measure.INTEREST] = ahead.interest
    plans = {
        code: {start: stated for start, stated in versions.items() if start <= today}
        for code, versions in rules.plans.items()
        if min(versions) <= today
    }
    frozen = replace(with_law_of(rules, today.year, through), plans=plans, decisions=decisions)
    return MemberState(opening, today.year + 1, last_employment=state.last_employment), frozen
