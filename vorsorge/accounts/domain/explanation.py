"""Traces a member's balances, year by year, to events, rates, day counts and articles."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from msgspec import Struct
from msgspec.structs import replace

from vorsorge.accounts.domain import wording
from vorsorge.accounts.domain.chart import ACCRUING, INTEREST, PREMIUMS, Account, Kind, Slot
from vorsorge.accounts.domain.events import Posted
from vorsorge.accounts.domain.position import Holder, Position
from vorsorge.accounts.domain.state import History, unrolled
from vorsorge.accounts.domain.tally import Span
from vorsorge.accounts.domain.viewing import walk_to
from vorsorge.accounts.domain.walk import Movement
from vorsorge.rules.calendar import ONE_DAY, year_end
from vorsorge.rules.language import say
from vorsorge.rules.measures import Measure
from vorsorge.rules.money import Money, percent, swiss
from vorsorge.rules.rulebook import Rulebook


class Item(Struct):
    title: str
    kind: Kind
    amount: Money
    basis: str
    workings: list[str]
    facts: list[int]
    """The numbers of the events that the amount follows from."""
    postings: list[int]
    """The numbers of the events that posted it. None yet, if it has only accrued."""


class AccountYear(Struct):
    year: int
    employment: int
    dependant: int
    plan: str
    account: Account
    opening: Money | None
    """None for a premium, which has no balance."""
    items: list[Item]
    closing: Money | None


def explain(history: History, rules: Rulebook, on: date) -> list[AccountYear]:
    """Each closed year starts from what was posted, and shows any gap to today's rules."""
    state, postings, explained = unrolled(history), _postings(history), []
    for year in range(state.year, on.year + 1):
        last = min(on, year_end(year))
        # An open year starts from the end of the one before, which has only accrued.
        opening = walk_to(state, rules, year_end(year - 1), whole_day=True).position
        walk = walk_to(state, rules, last, whole_day=last < on)
        closing = walk.position
        leaves_later = any(each.on == last for each in state.facts) and last == on
        if last == year_end(year) and year <= state.closed_through and not leaves_later:
            state.roll(year)
            closing = state.opening

        by_account: defaultdict[tuple[int, int, Account], list[Movement]] = defaultdict(list)
        for each in _joined(each for each in walk.movements if each.slot.year == year):
            by_account[each.slot.employment, each.slot.dependant, each.slot.account].append(each)
        for holder in closing.holders():
            for account in Account:
                movements = by_account[holder.number, holder.person, account]
                section = _section(year, holder, account, opening, movements, postings)
                if section.items or (section.opening and account in (Account.PLAN, Account.SHADOW)):
                    explained.append(section)
    return explained


def _joined(movements: Iterable[Movement]) -> list[Movement]:
    """What accrues is one item a year, however often the walk stopped to look at it."""
    joined: dict[Slot | int, Movement] = {}
    for index, movement in enumerate(movements):
        alone = movement.working and movement.slot.kind is not Kind.REVALUATION
        key = index if movement.slot.day or alone else movement.slot
        if earlier := joined.pop(key, None):
            amount, spans = earlier.amount + movement.amount, [*earlier.spans, *movement.spans]
            movement = replace(movement, amount=amount, spans=spans)
        joined[key] = movement
    return list(joined.values())


def _postings(history: History) -> dict[Slot, list[int]]:
    found: dict[Slot, list[int]] = {}
    for dated in history:
        if isinstance(dated.event, Posted):
            for slot, _ in dated.event.slots(dated.on):
                found.setdefault(slot, []).append(dated.version)
    return found


def _section(
    year: int,
    holder: Holder,
    account: Account,
    opening: Position,
    movements: Sequence[Movement],
    postings: dict[Slot, list[int]],
) -> AccountYear:
    items = [_item(each, postings.get(each.slot, [])) for each in movements]
    heading = year, holder.number, holder.person, holder.plan, account
    if account in PREMIUMS:
        return AccountYear(*heading, None, items, None)

    before = opening.holder(holder.number, holder.person)
    start, end = before.balance(account) if before else 0, holder.balance(account)
    if gap := end - start - sum(item.amount for item in items):
        reason = say("posted under earlier rules; `vorsorge recalculate` would correct it")
        items.append(
            Item(say("Difference to today's rules"), Kind.INTEREST, gap, reason, [], [], [])
        )
    return AccountYear(*heading, start, items, end)


def _item(movement: Movement, postings: list[int]) -> Item:
    account, kind = movement.slot.account, movement.slot.kind
    facts = [movement.fact] if kind not in ACCRUING and movement.fact else []
    if movement.spans and kind not in INTEREST:
        facts = sorted({span.cover.salary_event for span in movement.spans})
    workings = [_working(account, kind, span) for span in _merged(movement.spans, kind)]
    workings += filter(None, [movement.working])
    title = wording.KINDS[kind][0]
    if kind not in ACCRUING:
        title = say("{title}, {day}", title=title, day=movement.on)
    return Item(
        title, kind, movement.amount, wording.basis(account, kind), workings, facts, postings
    )


def _merged(spans: Iterable[Span], kind: Kind) -> list[Span]:
    """Join neighbours that were only cut apart by a fact that did not concern them."""

    def gist(span: Span) -> tuple[object, ...]:
        salary = None if kind in INTEREST else (span.cover.salary, span.cover.level)
        return span.base, span.rate, span.employee_share, salary

    merged: list[Span] = []
    for span in spans:
        if merged and merged[-1].last + ONE_DAY == span.first and gist(merged[-1]) == gist(span):
            merged[-1] = replace(merged[-1], last=span.last, days=merged[-1].days + span.days)
        else:
            merged.append(span)
    return merged


def _working(account: Account, kind: Kind, span: Span) -> str:
    period = say("{first} to {last}", first=span.first, last=span.last)
    if account is Account.SERVICE:
        return say("{period}: {days}/360 of a year", period=period, days=span.days)
    if account is Account.ACCRUED_POINTS:
        return say(
            "{period}: {base} x {days}/360 (the credit at age {age})",
            period=period,
            base=swiss(span.base),
            days=span.days,
            age=span.cover.age,
        )
    line = (
        f"{period}: {swiss(span.base)} x {percent(span.rate)}% x {span.days}/{span.year_days} = "
        f"{swiss(span.amount)}"
    )
    if kind in INTEREST:
        return f"{line} ({_rate_origin(account, kind, span)})"
    if kind in (Kind.EMPLOYER, Kind.IN_PLACE):
        return say("{working}, less the employee's part", working=line)
    if kind is Kind.EMPLOYEE:
        line = say("{working}, of which {share}%", working=line, share=percent(span.employee_share))
    return f"{line} ({_salary_origin(account, span)})"


def _rate_origin(account: Account, kind: Kind, span: Span) -> str:
    terms = span.cover.terms
    minimum = span.rate == terms.law.minimum_interest_pct
    if kind is Kind.EXIT_INTEREST:
        return say("legal minimum rate") if minimum else say("default interest")
    if account is Account.PLAN and kind is Kind.INTEREST:
        if terms.plan.types:
            return say("the plan's technical rate")
        if terms.interim:
            return say("interim rate; the board has yet to decide")
    own = Measure.MANDATORY_INTEREST if kind is Kind.MANDATORY_INTEREST else Measure.INTEREST
    if account is Account.PLAN and own in terms.decided:
        return say("the board's rate")
    return say("legal minimum rate") if minimum else say("lowered under Art. 65d BVG")


def _salary_origin(account: Account, span: Span) -> str:
    cover = span.cover
    if account is Account.RELIEF:
        return say("a yearly contribution")
    if span.base != (cover.bvg_salary if account is Account.SHADOW else cover.insured_salary):
        return (
            say("what reaches the target pension")
            if account is Account.PLAN
            else say("fixed yearly amount")
        )
    return wording.salary(cover, account)
