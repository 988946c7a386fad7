"""Works out a member's figures at the end of any day."""

from collections import deque
from collections.abc import Iterable, Iterator
from datetime import date

from vorsorge.accounts.domain import standing, wording
from vorsorge.accounts.domain.benefits import (
    housing,
    invalidity,
    limits,
    pensions,
    prospects,
    survivors,
    unknown,
    vested,
)
from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.events import Dated, Fact, Rank
from vorsorge.accounts.domain.figures import (
    Compared,
    DependantFigures,
    Figures,
    Flagged,
    PassOn,
    Status,
    VestedBenefit,
)
from vorsorge.accounts.domain.milestones import start
from vorsorge.accounts.domain.position import SELF, Employment
from vorsorge.accounts.domain.records import Hold, Past
from vorsorge.accounts.domain.state import MemberState
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.rules.conversion import Pension, added
from vorsorge.rules.language import retell, say
from vorsorge.rules.money import Money, percent, swiss
from vorsorge.rules.rulebook import Rulebook


def opening_year(on: date) -> int:
    """The year at whose opening a state must start, or earlier, to give the figures for a day.

    For 31 December this is the next year, so that a closed year shows what was posted.
    """
    return (on + ONE_DAY).year


def serves(state: MemberState, on: date) -> bool:
    """Whether a state starts early enough. Before a leaving is earlier than the end of its day."""
    return state.year <= (on.year if state.opening.records.last_leaving == on else opening_year(on))


def walk_to(state: MemberState, rules: Rulebook, on: date, *, whole_day: bool = False) -> Walk:
    """A walk to the end of a day, with everything accrued, posted or not.

    On the day of an exit, a retirement or a death it stops just before, unless told not to.
    """
    walk = start(state.opening, state.year, rules)
    if state.year > on.year:
        walk.day = on
        walk.adopt_age_rule()
        return walk
    _advance(walk, deque(state.facts), on, whole_day=whole_day)
    walk.credit_all()
    return walk


def walk_through(state: MemberState, rules: Rulebook, days: Iterable[date]) -> Iterator[Walk]:
    """One walk that halts where `walk_to` would end on each of these days. It credits nothing."""
    walk, ahead = start(state.opening, state.year, rules), deque(state.facts)
    for on in days:
        _advance(walk, ahead, on, whole_day=False)
        yield walk


def _advance(walk: Walk, ahead: deque[Dated[Fact]], on: date, *, whole_day: bool) -> None:
    leaving = any(each.on == on and Rank.EXIT <= each.event.rank <= Rank.DEATH for each in ahead)
    last = Rank.WITHDRAWAL if leaving and not whole_day else Rank.NIGHT
    while ahead and (ahead[0].on, ahead[0].event.rank) <= (on, last):
        dated = ahead.popleft()
        walk.reach(dated.on, dated.event.rank)
        walk.apply(dated)
    walk.reach(on, last)


def figures(state: MemberState, rules: Rulebook, on: date) -> Figures:
    rules.law(on.year)
    walk = walk_to(state, rules, on)
    position, records = walk.position, walk.position.records
    parts = [standing.of_employment(walk, each) for each in position.employments.values()]
    own = [*position.employments.values(), *filter(None, [position.dependants.get(SELF)])]
    balances = ((each.balance(Account.PLAN), each.ended) for each in position.employments.values())
    payable = [balance for balance, ended in balances if ended or balance < 0]
    payable += [each.balance(Account.LUMP_SUM) for each in (position.own, *own)]
    retired = records.pension_steps[0] if records.pension_steps else position.reference_day
    if position.open_employments():
        retired = position.reference_day
    result = Figures(
        on=on,
        birth_date=position.birth_date,
        sex=position.sex,
        status=standing.member_status(position, parts),
        insured_salary=sum(part.insured_salary for part in parts),
        bvg_salary=sum(part.bvg_salary for part in parts),
        balance=position.balance(Account.PLAN),
        bvg_balance=position.balance(Account.SHADOW),
        retirement_date=retired + ONE_DAY,
        pension=sum(each.pension for each in own),
        bvg_pension=sum(each.balance(Account.BVG_PENSION) for each in own),
        pension_cut=sum(each.balance(Account.PENSION_CUT) for each in own),
        disability_pct=records.disability.degree if records.disability and not records.death else 0,
        incapacity_pct=records.incapacity[1] if records.incapacity else 0,
        due=sum(amount for amount in payable if amount > 0),
        claim=-sum(amount for amount in payable if amount < 0),
        interim_interest=bool(walk.interim),
        employments=parts,
        dependants=[
            standing.of_dependant(each)
            for each in position.dependants.values()
            if each.person != SELF
        ],
        pass_on=pass_on(walk),
        holds=tuple(Hold(each.version, each.on, say(each.reason)) for each in records.holds),
        flags=[
            Flagged(key, retell(flag.reason))
            for key, flag in state.flags.items()
            if not flag.accepted
        ],
        notes=_notes(walk),
    )
    if position.employments:
        _add_salaries(walk, result)
        _add_vested(walk, result)
        _add_prospects(walk, result)
        _add_survivors(walk, result)
        _add_limits(walk, result)
    return result


def as_dependant(found: Figures | None, own: DependantFigures, on: date) -> Figures:
    """Add what a person draws from someone else's stream."""
    found = found or Figures(on=on, birth_date=own.birth_date, sex=None, status=Status.DEPENDANT)
    found.pension, found.bvg_pension = (
        found.pension + own.pension,
        found.bvg_pension + own.bvg_pension,
    )
    found.due, found.claim = found.due + max(own.lump_sum, 0), found.claim - min(own.lump_sum, 0)
    return found


def pass_on(walk: Walk) -> PassOn:
    position = walk.position
    records, entries = position.records, (each.since for each in position.employments.values())
    (withdrawn, withdrawn_bvg), missing = records.withdrawn(), records.unknown(walk.day)

    def known(item: Past, total: Money, amount: Money | None) -> Money | None:
        return None if item in missing and not total else amount

    return PassOn(
        original_entry_date=records.original_entry or min(entries, default=None),
        benefit_at_50=vested.at_50(walk),
        civil_status=records.civil_status,
        marriage_date=records.married_on,
        benefit_at_marriage=vested.at_marriage(position),
        withdrawn=known(Past.WITHDRAWN, withdrawn, withdrawn),
        withdrawn_bvg=known(Past.WITHDRAWN, withdrawn, withdrawn_bvg),
        pledged=known(Past.PLEDGED, records.pledged, records.pledged),
        divorce_gap=known(Past.DIVORCE_GAP, records.divorce_gap, records.divorce_gap),
        divorce_gap_bvg=known(Past.DIVORCE_GAP, records.divorce_gap, records.bvg_divorce_gap),
        unknown=missing,
        transfers=records.transfers,
        capital_years=records.capital_years,
        reservation_until=records.reservation_until,
        maintenance_notice=records.maintenance_notice,
    )


def _notes(walk: Walk) -> list[str]:
    notes = [
        say(
            "the indexation on 1 January {year} of pensions that began in {began} is unknown, and "
            "is left out until it is recorded with `vorsorge set-indexation {year} {began} PCT`",
            year=year,
            began=each.began,
        )
        for each in pensions.indexed(walk.position)
        for year in range(each.kept_since.year, walk.day.year + 1)
        if each.is_due(year) and (year, each.began) not in walk.rules.indexation
    ]
    return list(dict.fromkeys(notes))


def _add_salaries(walk: Walk, result: Figures) -> None:
    parts = walk.position.open_employments() + walk.position.passive_parts()
    covers = [walk.cover(each) for each in parts]
    for name, account in (("insured_salary", Account.PLAN), ("bvg_salary", Account.SHADOW)):
        result.workings[name] = [wording.salary(cover, account) for cover in covers]


def _add_vested(walk: Walk, result: Figures) -> None:
    employments = walk.position.employments.values()
    each = [
        vested.vested(walk, one)
        for one in employments
        if not one.ended or one.balance(Account.PLAN)
    ]
    names = VestedBenefit.__struct_fields__
    result.vested_benefit = VestedBenefit(
        *(sum(getattr(part, name) for part in each) for name in names)
    )
    result.workings["vested_benefit"] = [part.working for part in each]
    if each and walk.position.records.art17_estimated:
        result.workings["vested_benefit"].append(
            say(
                "the sums of Art. 17 before the take-over are unknown, "
                "so its balance counts as a deposit"
            )
        )
    result.comparison.append(Compared("balance", result.balance, result.bvg_balance))


def _add_prospects(walk: Walk, result: Figures) -> None:
    position = walk.position
    active = position.open_employments()
    insured = [] if walk.day > position.reference_day else active
    ahead = [_projection(walk, each) for each in active + position.passive_parts()]
    result.projected_balance = sum(each.balance for each in ahead)
    result.workings["projected_balance"] = [
        say(
            "{balance} (BVG {bvg_balance}) at {interest}%, with today's salary, "
            "plan and legal limits",
            balance=swiss(each.balance),
            bvg_balance=swiss(each.bvg_balance),
            interest=percent(each.interest),
        )
        for each in ahead
    ]
    risks = [
        prospects.full_disability_pension(walk, each, prospects.risk_cover(walk, each, walk.day))
        for each in insured
    ]
    _add_benefit(result, "projected_pension", [each.pension for each in ahead])
    _add_benefit(result, "disability_pension", risks)
    if result.pension:
        result.comparison.append(
            Compared("pension", result.pension + result.pension_cut, result.bvg_pension)
        )


def _projection(walk: Walk, employment: Employment) -> prospects.Projection:
    ahead = prospects.projection(walk, employment)
    if not employment.passive:
        return ahead
    return ahead._replace(pension=invalidity.at_reference_age(walk, employment, ahead.pension))


def _add_survivors(walk: Walk, result: Figures) -> None:
    position = walk.position
    if position.records.death:
        result.spouse_pension = position.own.balance(Account.SPOUSE_ENTITLEMENT)
        result.child_pension = position.own.balance(Account.ORPHAN_ENTITLEMENT)
        return
    owed = survivors.entitlements(walk, position.open_employments())
    _add_benefit(result, "spouse_pension", owed.spouse)
    _add_benefit(result, "child_pension", owed.orphan)


def _add_benefit(result: Figures, name: str, parts: list[Pension]) -> None:
    total = added(parts)
    setattr(result, name, total.amount)
    result.workings[name] = [each.working for each in parts]
    result.comparison.append(Compared(name, sum(each.plan for each in parts), total.bvg))


def _add_limits(walk: Walk, result: Figures) -> None:
    employments = walk.position.open_employments()
    if active := [each for each in employments if not invalidity.is_total(walk, each)]:
        room, home = limits.buy_in_room(walk, active), housing.withdrawal_limit(walk)
        result.buy_in_max, result.home_withdrawal_max = room.amount, home.amount
        result.workings |= {
            "buy_in_max": [room.reason, *unknown.remarks(walk, unknown.FOR_BUY_IN)],
            "home_withdrawal_max": [home.reason, *unknown.remarks(walk, unknown.FOR_HOME)],
        }
