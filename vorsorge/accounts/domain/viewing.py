"""Works out a member's figures at the end of any day."""

from datetime import date

from vorsorge.accounts.domain import wording
from vorsorge.accounts.domain.benefits import (
    family,
    housing,
    limits,
    pensions,
    prospects,
    survivors,
    vested,
)
from vorsorge.accounts.domain.charges import yearly_charges
from vorsorge.accounts.domain.chart import AT_EXIT, Account
from vorsorge.accounts.domain.cover import disability_shares
from vorsorge.accounts.domain.events import Rank
from vorsorge.accounts.domain.figures import (
    Compared,
    DependantFigures,
    EmploymentFigures,
    Figures,
    Flagged,
    PassOn,
    PrimacyFigures,
    Status,
    VestedBenefit,
)
from vorsorge.accounts.domain.milestones import start
from vorsorge.accounts.domain.position import SELF, Dependant, Employment, Ending, Position
from vorsorge.accounts.domain.state import MemberState
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.rules.conversion import Pension, added
from vorsorge.rules.money import WHOLE, nearest, percent, swiss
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
        return walk
    leaving = any(
        each.on == on and Rank.EXIT <= each.event.rank <= Rank.DEATH for each in state.facts
    )
    last = Rank.WITHDRAWAL if leaving and not whole_day else Rank.NIGHT
    for dated in state.facts:
        if (dated.on, dated.event.rank) <= (on, last):
            walk.reach(dated.on, dated.event.rank)
            walk.apply(dated)
    walk.reach(on, last)
    walk.credit_all()
    return walk


def figures(state: MemberState, rules: Rulebook, on: date) -> Figures:
    rules.law(on.year)
    walk = walk_to(state, rules, on)
    position, records = walk.position, walk.position.records
    parts = [_employment(walk, each) for each in position.employments.values()]
    own = [*position.employments.values(), *filter(None, [position.dependants.get(SELF)])]
    payable = [each.balance(Account.PLAN) for each in position.employments.values() if each.ended]
    payable += [each.balance(Account.LUMP_SUM) for each in (position.own, *own)]
    retired = records.pension_steps[0] if records.pension_steps else position.reference_day
    if position.open_employments():
        retired = position.reference_day
    result = Figures(
        on=on,
        birth_date=position.birth_date,
        sex=position.sex,
        status=_status(position, parts),
        insured_salary=sum(part.insured_salary for part in parts),
        bvg_salary=sum(part.bvg_salary for part in parts),
        balance=position.balance(Account.PLAN),
        bvg_balance=position.balance(Account.SHADOW),
        retirement_date=retired + ONE_DAY,
        pension=sum(each.pension for each in own),
        bvg_pension=sum(each.balance(Account.BVG_PENSION) for each in own),
        pension_cut=sum(each.balance(Account.PENSION_CUT) for each in own),
        disability_pct=records.disability.degree if records.disability and not records.death else 0,
        due=sum(amount for amount in payable if amount > 0),
        claim=-sum(amount for amount in payable if amount < 0),
        interim_interest=bool(walk.interim),
        employments=parts,
        dependants=[
            _dependant(each) for each in position.dependants.values() if each.person != SELF
        ],
        pass_on=_pass_on(position),
        holds=records.holds,
        flags=[Flagged(key, flag.reason) for key, flag in state.flags.items() if not flag.accepted],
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


def _employment(walk: Walk, employment: Employment) -> EmploymentFigures:
    position, balance = walk.position, employment.balance
    part = EmploymentFigures(
        employer=employment.employer,
        plan=employment.plan,
        status=_part_status(walk, employment),
        passive=employment.passive,
        since=employment.since,
        ended=employment.ended,
        salary=employment.salary,
        employment_pct=employment.level,
        balance=balance(Account.PLAN),
        bvg_balance=balance(Account.SHADOW),
        pension=employment.pension,
        bvg_pension=balance(Account.BVG_PENSION),
    )
    if employment.ending is Ending.EXIT:
        art15, art17, art18 = map(balance, AT_EXIT)
        part.at_exit = VestedBenefit(art15, art17, art18, max(art15, art17, art18))
    if employment.ended:
        return part

    cover, accrual = walk.cover(employment), walk.accrual(employment)
    part.salary, part.insured_salary, part.bvg_salary = (
        cover.salary,
        cover.insured_salary,
        cover.bvg_salary,
    )
    if cover.terms.mandatory_interest is not None:
        part.mandatory_balance = prospects.mandatory_part(employment)
    if not employment.passive:
        charged = yearly_charges(cover, accrual.savings(position, cover, walk.next_day))
        if employment.staying_since:
            part.employee_contribution = charged.employee + charged.employer
        else:
            part.employee_contribution, part.employer_contribution, part.employer_excess = charged
    if cover.terms.plan.primacy:
        target = accrual.target(position, cover, walk.next_day)
        years = round(float(target.years), 4), round(float(target.years_for(part.balance)), 4)
        part.primacy = PrimacyFigures(nearest(target.pension), *years, art16=part.balance)
    return part


def _part_status(walk: Walk, employment: Employment) -> Status:
    position = walk.position
    if employment.ended:
        if employment.ending is Ending.DEATH:
            return Status.DECEASED
        retired = employment.ending is Ending.RETIREMENT or employment.balance(Account.PENSION)
        return Status.RETIRED if retired else Status.EXITED
    share = max(disability_shares(position, walk.terms(employment), walk.day))
    if employment.passive or share == WHOLE:
        if walk.day > position.reference_day:
            return Status.RETIRED
        return Status.DISABLED if share == WHOLE else Status.PARTLY_DISABLED
    if employment.balance(Account.PENSION):
        return Status.PARTLY_RETIRED
    if employment.on_leave(walk.day):
        return Status.ON_LEAVE
    return Status.STAYING if employment.staying_since else Status.ACTIVE


def _status(position: Position, parts: list[EmploymentFigures]) -> Status:
    statuses = {Status.NOT_ENTERED, *(part.status for part in parts)}
    if position.records.death:
        statuses.add(Status.DECEASED)
    if SELF in position.dependants:
        statuses.add(Status.SURVIVOR)
    return min(statuses, key=list(Status).index)


def _dependant(dependant: Dependant) -> DependantFigures:
    last = family.last_day(dependant)
    return DependantFigures(
        dependant.person,
        dependant.relation,
        dependant.birth_date,
        dependant.pension,
        dependant.balance(Account.BVG_PENSION),
        None if last == date.max else last,
        dependant.balance(Account.LUMP_SUM),
    )


def _pass_on(position: Position) -> PassOn:
    records, entries = position.records, (each.since for each in position.employments.values())
    withdrawn, withdrawn_bvg = records.withdrawn()
    return PassOn(
        original_entry_date=records.original_entry or min(entries, default=None),
        benefit_at_50=vested.at_50(position),
        civil_status=records.civil_status,
        marriage_date=records.married_on,
        benefit_at_marriage=vested.at_marriage(position),
        withdrawn=withdrawn,
        withdrawn_bvg=withdrawn_bvg,
        pledged=records.pledged,
        divorce_gap=records.divorce_gap,
        divorce_gap_bvg=records.bvg_divorce_gap,
        transfers=records.transfers,
        capital_years=records.capital_years,
        reservation_until=records.reservation_until,
        maintenance_notice=records.maintenance_notice,
    )


def _notes(walk: Walk) -> list[str]:
    notes = [
        f"the indexation on 1 January {year} of pensions that began in {each.began} is "
        "unknown, and "
        f"is left out until it is recorded with `vorsorge set-indexation {year} {each.began} PCT`"
        for each in pensions.indexed(walk.position)
        for year in range(each.kept_since.year, walk.day.year + 1)
        if each.is_due(year) and (year, each.began) not in walk.rules.indexation
    ]
    return list(dict.fromkeys(notes))


def _add_salaries(walk: Walk, result: Figures) -> None:
    covers = [walk.cover(each) for each in walk.position.open_employments()]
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
            "the sums of Art. 17 before the take-over are unknown, so its balance counts as a "
            "deposit"
        )
    result.comparison.append(Compared("balance", result.balance, result.bvg_balance))


def _add_prospects(walk: Walk, result: Figures) -> None:
    position = walk.position
    active = position.open_employments()
    insured = [] if walk.day > position.reference_day else active
    ahead = [prospects.projection(walk, each) for each in active + position.passive_parts()]
    result.projected_balance = sum(each.balance for each in ahead)
    result.workings["projected_balance"] = [
        f"{swiss(each.balance)} (BVG {swiss(each.bvg_balance)}) at {percent(each.interest)}%, with "
        "today's salary, plan and legal limits"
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
    if active := walk.position.open_employments():
        room, home = limits.buy_in_room(walk, active), housing.withdrawal_limit(walk)
        result.buy_in_max, result.home_withdrawal_max = room.amount, home.amount
        result.workings |= {"buy_in_max": [room.reason], "home_withdrawal_max": [home.reason]}
