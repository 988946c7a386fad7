"""Traces a member's balances, year by year, to events, rates, day counts and articles."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Final

from msgspec import Struct
from msgspec.structs import replace

from vorsorge.accounts.domain.chart import ACCRUING, PREMIUMS, Account, Kind, Slot
from vorsorge.accounts.domain.cover import Cover
from vorsorge.accounts.domain.events import Posted
from vorsorge.accounts.domain.figures import walk_to
from vorsorge.accounts.domain.position import Position
from vorsorge.accounts.domain.state import History, unrolled
from vorsorge.accounts.domain.tally import Span
from vorsorge.accounts.domain.walk import Movement
from vorsorge.rules.calendar import ONE_DAY, year_end
from vorsorge.rules.money import Money, percent, swiss
from vorsorge.rules.rulebook import Rulebook

_TITLES: Final = {
    Kind.EMPLOYEE: "Employee's contribution",
    Kind.EMPLOYER: "Employer's contribution",
    Kind.CREDIT: "Retirement credit",
    Kind.INTEREST: "Interest",
    Kind.TAKE_OVER: "Balance taken over",
    Kind.TRANSFER_IN: "Transfer in",
    Kind.MOVE_IN: "Moved in from another plan or employer",
    Kind.MOVE_OUT: "Moved out to another plan or employer",
}

_ARTICLES: Final[dict[Kind | tuple[Account, Kind], str]] = {
    Kind.EMPLOYEE: "the plan; Art. 66 BVG",
    Kind.EMPLOYER: "the plan; Art. 66 BVG",
    Kind.CREDIT: "Art. 16 BVG, Art. 11 and 13 BVV 2",
    Kind.INTEREST: "the plan",
    (Account.SHADOW, Kind.INTEREST): "Art. 15 para 2 BVG, Art. 11 and 12 BVV 2",
    Kind.TAKE_OVER: "Art. 15 para 1 BVG, Art. 15a BVV 2",
    Kind.TRANSFER_IN: "Art. 9 FZG, Art. 11 and 15a BVV 2",
    Kind.MOVE_IN: "the plan",
    Kind.MOVE_OUT: "the plan",
}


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
        opening = walk_to(state, rules, year_end(year - 1)).position.copy()
        walk = walk_to(state, rules, last)
        closing = walk.position
        if last == year_end(year) and year <= state.closed_through:
            state.roll(year)
            closing = state.opening

        movements = [each for each in walk.movements if each.slot.year == year]
        for number in closing.employments:
            for account in Account:
                own = [
                    each
                    for each in movements
                    if each.slot.employment == number and each.slot.account == account
                ]
                section = _section(year, number, account, opening, closing, own, postings)
                if section.items or section.opening:
                    explained.append(section)
    return explained


def _postings(history: History) -> dict[Slot, list[int]]:
    found: dict[Slot, list[int]] = {}
    for dated in history:
        if isinstance(dated.event, Posted):
            for slot, _ in dated.event.slots(dated.on):
                found.setdefault(slot, []).append(dated.version)
    return found


def _section(
    year: int,
    number: int,
    account: Account,
    opening: Position,
    closing: Position,
    movements: Sequence[Movement],
    postings: dict[Slot, list[int]],
) -> AccountYear:
    items = [_item(each, postings.get(each.slot, [])) for each in movements]
    plan = closing.employments[number].plan
    if account in PREMIUMS:
        return AccountYear(year, number, plan, account, None, items, None)

    start = opening.employments[number].balance(account) if number in opening.employments else 0
    end = closing.employments[number].balance(account)
    if gap := end - start - sum(item.amount for item in items):
        reason = "posted under earlier rules; `vorsorge recalculate` would correct it"
        items.append(Item("Difference to today's rules", Kind.INTEREST, gap, reason, [], [], []))
    return AccountYear(year, number, plan, account, start, items, end)


def _item(movement: Movement, postings: list[int]) -> Item:
    account, kind = movement.slot.account, movement.slot.kind
    facts = [movement.fact] if kind not in ACCRUING and movement.fact else []
    if movement.spans and kind is not Kind.INTEREST:
        facts = sorted({span.cover.salary_event for span in movement.spans})
    workings = [_working(account, kind, span) for span in _merged(movement.spans, kind)]
    basis = _ARTICLES.get((account, kind)) or _ARTICLES[kind]
    title = _TITLES[kind] if kind in ACCRUING else f"{_TITLES[kind]}, {movement.on}"
    return Item(title, kind, movement.amount, basis, workings, facts, postings)


def _merged(spans: Iterable[Span], kind: Kind) -> list[Span]:
    """Join neighbours that were only cut apart by a fact that did not concern them."""

    def gist(span: Span) -> tuple[object, ...]:
        salary = None if kind is Kind.INTEREST else (span.cover.salary, span.cover.level)
        return span.base, span.rate, span.employee_share, salary

    merged: list[Span] = []
    for span in spans:
        if merged and merged[-1].last + ONE_DAY == span.first and gist(merged[-1]) == gist(span):
            merged[-1] = replace(merged[-1], last=span.last, days=merged[-1].days + span.days)
        else:
            merged.append(span)
    return merged


def _working(account: Account, kind: Kind, span: Span) -> str:
    product = f"{swiss(span.base)} x {percent(span.rate)}% x {span.days}/360 = {swiss(span.amount)}"
    line = f"{span.first} to {span.last}: {product}"
    if kind is Kind.INTEREST:
        return f"{line} ({_rate_origin(account, span.cover)})"
    if kind is Kind.EMPLOYER:
        return f"{line}, less the employee's part"
    share = f", of which {percent(span.employee_share)}%" if kind is Kind.EMPLOYEE else ""
    return f"{line}{share} ({_salary_origin(account, span)})"


def _rate_origin(account: Account, cover: Cover) -> str:
    terms = cover.terms
    if account is Account.PLAN and terms.interim:
        return "interim rate; the board has yet to decide"
    if account is Account.PLAN and terms.interest != terms.law.minimum_interest_pct:
        return "the board's rate"
    return "legal minimum rate"


def _salary_origin(account: Account, span: Span) -> str:
    cover = span.cover
    law = cover.terms.law
    if account is Account.SHADOW:
        insured, article = cover.bvg_salary, "; Art. 8 BVG"
        ceiling, deduction = law.upper_limit, law.coordination_deduction
    else:
        insured, article = cover.insured_salary, ""
        _, ceiling, deduction = cover.terms.limits(cover.salary, cover.level)
    if span.base != insured:
        return "fixed yearly amount"
    steps = [f"age {cover.age}; salary {swiss(cover.salary)}"]
    if cover.salary > ceiling:
        steps.append(f"up to {swiss(ceiling)}")
    steps.append(f"less {swiss(deduction)}")
    plain = min(cover.salary, ceiling) - deduction
    if insured != plain:
        steps.append("raised to the minimum" if insured > plain else "capped by Art. 79c BVG")
    return ", ".join(steps) + article
