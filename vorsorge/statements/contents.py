"""Works out what each kind of statement says, from a person's events. Pure."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import chain
from typing import Final

from vorsorge.accounts.domain.benefits.vested import art17_minimum, surcharge
from vorsorge.accounts.domain.cases.exit import Exited
from vorsorge.accounts.domain.cases.family import DependantRecorded
from vorsorge.accounts.domain.cases.payout import ClaimSettled, VestedBenefitPaid
from vorsorge.accounts.domain.chart import AT_EXIT, Account
from vorsorge.accounts.domain.chart import Kind as Flow
from vorsorge.accounts.domain.events import Rank
from vorsorge.accounts.domain.figures import Figures, PassOn, Status, VestedBenefit
from vorsorge.accounts.domain.position import Relation
from vorsorge.accounts.domain.state import History, MemberState, replay, unrolled
from vorsorge.accounts.domain.viewing import as_dependant, figures, pass_on, walk_to
from vorsorge.books.payments.paid import Pensions
from vorsorge.rules.ages import bvg_age
from vorsorge.rules.calendar import year_end
from vorsorge.rules.rulebook import Rulebook
from vorsorge.statements import insurance, rolls
from vorsorge.statements.data import SETTLED, Content, Kind, Leaving, Pair, Payment, RelativePension


@dataclass(frozen=True)
class Source:
    """What the fund knows of one person."""

    person: int
    history: History
    providers: list[History]
    """The streams in which the person is a dependant."""
    rules: Rulebook
    employers: Mapping[int, str]
    today: date
    pensions: Pensions | None = None
    """What the books have paid in the year, for its certificate."""


def content(source: Source, kind: Kind, on: date) -> Content | None:
    """None for someone whom the fund did not know as a member or a beneficiary on that day."""
    source.rules.law(on.year)
    return _KINDS[kind](source, kind, on)


def exit_days(history: History) -> list[date]:
    facts = unrolled(history).facts if history else []
    return sorted({each.on for each in facts if isinstance(each.event, Exited)})


def _standing(source: Source, kind: Kind, on: date) -> Content | None:
    rules, found, result = source.rules, None, None
    if source.history:
        state, walk, roll = rolls.reach(source.history, rules, on)
        if (own := figures(state, rules, on)).status is not Status.NOT_ENTERED:
            found, parts = own, insurance.running(walk)
            result = _begun(source, kind, own)
            result.roll, result.vested = roll, own.vested_benefit
            result.parts = [insurance.part(walk, each, source.employers) for each in parts]
            result.prospects = insurance.retirements(walk, parts, own)
            result.risks = insurance.risks(walk, parts, own)
            result.pension_details = list(insurance.pension_details(own))
            result.buy_in_max, result.home_withdrawal_max = own.buy_in_max, own.home_withdrawal_max
            ranks = {each.event.rank for each in state.facts if each.on == on}
            result.last_day = any(Rank.EXIT <= rank < Rank.DEATH for rank in ranks)
            result.status = Status.DECEASED if Rank.DEATH in ranks else own.status
            if on < year_end(on.year):
                result.last_year = rolls.reach(source.history, rules, year_end(on.year - 1))[2]
    found = _with_benefits_from_others(source, found, on)
    if found is None:
        return None
    result = result or _begun(source, kind, found)
    result.pension = Pair(found.pension, found.bvg_pension)
    result.due, result.claim = found.due, found.claim
    result.relatives = [
        RelativePension(
            each.relation, each.birth_date, Pair(each.pension, each.bvg_pension), each.pension_until
        )
        for each in found.dependants
        if each.pension and each.relation is Relation.CHILD
    ]
    return result


def _with_benefits_from_others(source: Source, found: Figures | None, on: date) -> Figures | None:
    """A living member's statement shows the children's pensions, so they get none of their own."""
    for history in source.providers:
        theirs = figures(rolls.reach(history, source.rules, on)[0], source.rules, on)
        for own in theirs.dependants:
            in_own_right = theirs.status is Status.DECEASED or own.relation is Relation.EX_SPOUSE
            if own.person == source.person and in_own_right and (own.pension or own.lump_sum):
                found = as_dependant(found, own, on)
    return found


def _begun(source: Source, kind: Kind, found: Figures) -> Content:
    return Content(
        kind=kind,
        on=found.on,
        birth_date=found.birth_date,
        sex=found.sex,
        status=found.status,
        ahead=found.on > source.today,
        interim_interest=found.interim_interest,
        minimum_interest_pct=source.rules.law(found.on.year).minimum_interest_pct,
        pension_cut=found.pension_cut,
        disability_pct=found.disability_pct,
        pass_on=found.pass_on,
    )


def _exit(source: Source, kind: Kind, on: date) -> Content | None:
    """Only the parts that end on that day: another employment or a passive part may stay."""
    if on not in exit_days(source.history):
        return None
    state, rules = replay(source.history, on.year), source.rules
    exits = [each for each in state.facts if each.on == on and isinstance(each.event, Exited)]
    numbers = sorted(each.event.employment for each in exits if isinstance(each.event, Exited))
    before, walk = figures(state, rules, on), walk_to(state, rules, on)
    leaving = [walk.position.employments[number] for number in numbers]
    result = _begun(source, kind, before)
    result.status, result.pension = Status.EXITED, Pair(before.pension, before.bvg_pension)
    result.parts = [insurance.part(walk, each, source.employers) for each in leaving]
    age = bvg_age(before.birth_date, on.year)
    deposits = [art17_minimum(each, walk.terms(each).plan, age).deposits for each in leaving]

    walk.reach(on, Rank.EXIT)
    for dated in exits:
        walk.apply(dated)
    rate = surcharge(age)
    for employment, deposited in zip(leaving, deposits, strict=True):
        art15, art17, art18 = map(employment.balance, AT_EXIT)
        benefit = VestedBenefit(art15, art17, art18, max(art15, art17, art18))
        result.leavings.append(Leaving(benefit, deposited, rate))
    result.roll = rolls.year_so_far(state, walk, numbers)
    result.payments = _payouts(state, numbers, source.today)
    if result.payments:
        paid = walk_to(state, rules, result.payments[-1].on, whole_day=True)
        result.settlement = rolls.between(walk, paid, numbers)
    return result


def _payouts(state: MemberState, numbers: list[int], today: date) -> list[Payment]:
    """An overpayment that has been settled counts as a negative one."""
    found = []
    for on, fact in ((each.on, each.event) for each in state.facts if each.on <= today):
        if isinstance(fact, VestedBenefitPaid):
            parts = [each for each in fact.parts if each.employment in numbers]
            if amount := sum((Pair(each.amount, each.bvg_amount) for each in parts), Pair()):
                found.append(Payment(on, amount, fact.destination.value))
        elif isinstance(fact, ClaimSettled) and found and fact.employment in numbers:
            found.append(Payment(on, Pair(-fact.amount, -fact.bvg_amount), SETTLED))
    return found


def _buy_ins(source: Source, kind: Kind, on: date) -> Content | None:
    """From the postings, since the records also hold what was paid to a former fund."""
    if not source.history:
        return None
    state, last = replay(source.history, on.year), min(on, source.today)
    paid: dict[tuple[date, Flow], Pair] = {}
    for slot, amount in state.posted.items():
        bought = slot.account is Account.PLAN and slot.kind in (Flow.BUY_IN, Flow.BUY_BACK)
        if bought and slot.year == on.year and slot.day and slot.day <= last:
            paid[slot.day, slot.kind] = paid.get((slot.day, slot.kind), Pair()) + Pair(amount)
    payments = [Payment(day, paid[day, flow], flow.value) for day, flow in sorted(paid)]
    # As on the day of the last payment, so that no later event calls for another certificate.
    walk = walk_to(state, source.rules, payments[-1].on) if paid else None
    position = walk.position if walk else state.opening
    return Content(
        kind=kind,
        on=on,
        birth_date=position.birth_date,
        sex=position.sex,
        status=Status.ACTIVE,
        payments=payments,
        pass_on=PassOn(withdrawn=pass_on(walk).withdrawn if walk else 0),
    )


def _pensions(source: Source, kind: Kind, on: date) -> Content | None:
    """Also for someone who has died, since their heirs file a last tax return."""
    if (born := _birth_date(source)) is None:
        return None
    return Content(
        kind=kind,
        on=on,
        birth_date=born,
        sex=None,
        status=Status.RETIRED,
        ahead=on > source.today,
        pensions_paid=source.pensions,
    )


def _birth_date(source: Source) -> date | None:
    """A dependant's is in the member's stream, where a reversed record is the last resort."""
    if source.history:
        return unrolled(source.history).opening.birth_date
    standing = (each for history in source.providers for each in reversed(unrolled(history).facts))
    ever = (each for history in source.providers for each in reversed(history))
    for dated in chain(standing, ever):
        if isinstance(dated.event, DependantRecorded) and dated.event.person == source.person:
            return dated.event.birth_date
    return None


_KINDS: Final[dict[Kind, Callable[[Source, Kind, date], Content | None]]] = {
    Kind.ANNUAL: _standing,
    Kind.ON_DEMAND: _standing,
    Kind.EXIT: _exit,
    Kind.BUY_IN: _buy_ins,
    Kind.PENSIONS: _pensions,
}
