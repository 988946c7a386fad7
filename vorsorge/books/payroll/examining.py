"""Holds proposals against the ledger, with a few queries for a chunk of them. It books nothing."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import deepcopy
from datetime import date
from typing import Final

from django.db.models import Q
from django.utils import timezone
from msgspec.structs import asdict

from vorsorge.accounts import fund
from vorsorge.accounts.domain import deciding, standing
from vorsorge.accounts.domain.catalogue import faults, value_faults
from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.events import Dated, Event, Registered
from vorsorge.accounts.domain.settlement import Horizon
from vorsorge.accounts.domain.state import History, MemberState
from vorsorge.accounts.domain.viewing import walk_to
from vorsorge.accounts.models import Placement, Receipt
from vorsorge.accounts.reading import states_on
from vorsorge.accounts.store import streams
from vorsorge.books import setup
from vorsorge.books.payroll import arrivals, employment, personal
from vorsorge.books.payroll.drafts import Draft, Examination, InsuredPay, Known, Snapshot
from vorsorge.books.payroll.employment import Contract
from vorsorge.books.payroll.models import PlanCode, Proposal
from vorsorge.books.payroll.reports import Employed, Particulars, Report
from vorsorge.members import details, people
from vorsorge.members.models import Contact, Person
from vorsorge.members.postal import Address
from vorsorge.rules.calendar import add_years, year_start
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import ENGLISH, say, speaking
from vorsorge.rules.money import chf, pct
from vorsorge.rules.rulebook import Rulebook

REFERENCE: Final = "proposal:"
"""Starts the reference of every transaction that a proposal books."""


def contract_of(employer: int, rules: Rulebook) -> Contract:
    """A plan in which the employer has staff needs no code but its own."""
    today = timezone.localdate()
    running = Placement.objects.filter(Q(last=None) | Q(last__gte=today), employer=employer)
    used = set(running.values_list("plan", flat=True).distinct())
    latest = (rules.plan(code, max(versions)) for code, versions in rules.plans.items())
    on_top = frozenset(plan.code for plan in latest if plan.supplementary)
    codes: dict[str, Sequence[str]] = {plan.casefold(): [plan] for plan in used}
    if len(used - on_top) == 1:
        codes[""] = list(used - on_top)
    codes |= dict(PlanCode.objects.filter(employer=employer).values_list("code", "plans"))
    limits = books.payroll if (books := setup.current()) else setup.Payroll()
    return Contract(employer, codes, on_top, pct(limits.jump_pct), chf(limits.high_salary))


def days_of(report: Report) -> list[date]:
    if isinstance(report, Employed):
        return [each.on for each in report.notices]
    return [report.on, report.value_date or report.on]


class Examiner:
    """For the proposals of one declaration."""

    def __init__(self, employer: int | None) -> None:
        current = fund.current()
        self.rules, self.closed = current.rules, current.closed_through
        self.contract = contract_of(employer, self.rules) if employer else None
        self.today = timezone.localdate()

    def examine(self, proposals: Sequence[Proposal]) -> list[Examination]:
        """It also sets each proposal's person, who may be known by now."""
        lines = [(each.who, each.report) for each in proposals]
        ids = people.ids_of({who.ahv_number for who, _ in lines if who.ahv_number})
        for proposal, (who, _) in zip(proposals, lines, strict=True):
            proposal.person_id = ids.get(who.ahv_number or "")
        keys = [each.person_id or 0 for each in proposals]
        known = _known(zip(keys, (min(days_of(report)) for _, report in lines), strict=True))
        with speaking(ENGLISH):
            drafts = [self._draft(*line, known[key]) for key, line in zip(keys, lines, strict=True)]
            rows = streams.events(
                {
                    key
                    for key, draft in zip(keys, drafts, strict=True)
                    if (state := known[key].state)
                    and deciding.needs_history(state, draft.transactions)
                }
            )
            return [
                self._tried(draft, *line, known[key], streams.history(rows.get(key, ())))
                for key, line, draft in zip(keys, lines, drafts, strict=True)
            ]

    def _draft(self, who: Particulars, report: Report, known: Known) -> Draft:
        draft = Draft()
        personal.identify(draft, who, known)
        if draft.obstacles:
            return draft
        if isinstance(report, Employed):
            assert self.contract is not None
            employment.propose(draft, report, known, self.contract)
            personal.civil_status(draft, report, known)
            personal.address(draft, who, report, known)
        else:
            arrivals.propose(draft, who, report, known)
        if draft.transactions and not known.state and not (who.birth_date and who.sex):
            draft.block(say("a new member needs a birth date and a sex"))
        for each in draft.transactions:
            stated = {name: value for name, value in asdict(each).items() if value is not None}
            for refusal in value_faults(stated) + faults(each, self.rules):
                draft.block(str(refusal))
            if each.date.year <= self.closed:
                draft.flag(say("it changes {year}, which is closed", year=each.date.year))
            elif each.date > add_years(self.today, 1):
                draft.flag(say("{day} is more than a year ahead", day=each.date))
        return draft

    def _tried(
        self, draft: Draft, who: Particulars, report: Report, known: Known, history: History
    ) -> Examination:
        """By the code that books."""
        found = Examination(draft)
        day = max(*days_of(report), year_start(self.closed + 1))
        try:
            found.before = self._snapshot(known.state, day) if known.state else None
            if draft.obstacles or not draft.transactions:
                found.after = None if draft.obstacles else found.before
                return found
            member: MemberState | History
            if known.state:
                member = history or deepcopy(known.state)
            else:
                first = min(each.date for each in draft.transactions)
                member = [Dated[Event](1, first, identity(who))]
            reversible = defaultdict[str, tuple[int, ...]](tuple)
            for version, reference in known.references.items():
                reversible[reference] += (version,)
            decision = deciding.decide(
                member, draft.transactions, reversible, self.rules, Horizon(self.closed)
            )
            for _, refusal in decision.refusals:
                draft.block(str(refusal))
            for _, warning in decision.warnings:
                draft.flag(warning)
            if decision.outcome:
                found.after = self._snapshot(decision.outcome.state, day)
        except Refusal as refusal:
            draft.block(str(refusal))
        return found

    def _snapshot(self, state: MemberState, day: date) -> Snapshot:
        self.rules.law(day.year)
        walk = walk_to(state, self.rules, day, whole_day=True)
        position = walk.position
        own = employment.employed(position, self.contract.employer) if self.contract else {}
        pay = []
        for plan, each in sorted(own.items()):
            part = standing.of_employment(walk, each)
            shares = part.employee_contribution, part.employer_contribution
            pay.append(InsuredPay(plan, each.salary, each.level, *shares))
        balances = position.balance(Account.PLAN), position.balance(Account.SHADOW)
        pension = sum(each.pension for each in position.employments.values())
        return Snapshot(day, tuple(pay), *balances, pension)


def identity(who: Particulars) -> Registered:
    assert who.birth_date is not None
    assert who.sex is not None
    return Registered(who.birth_date, who.sex)


def _known(first_days: Iterable[tuple[int, date]]) -> defaultdict[int, Known]:
    earliest: dict[int, int] = {}
    for key, day in first_days:
        earliest[key] = min(day.year, earliest.get(key, day.year))
    earliest.pop(0, None)
    known, ids = defaultdict[int, Known](Known), list(earliest)
    for year in set(earliest.values()):
        group = [key for key in ids if earliest[key] == year]
        for key, state in states_on(group, year_start(year), None).items():
            known[key].state = state
    for key, *names in Person.objects.filter(pk__in=ids).values_list(
        "pk", "last_name", "first_name"
    ):
        known[key].names = tuple(names)
    for key, contact in details.latest(Contact, ids).items():
        known[key].address = Address.of(contact) if contact.town else None
    for receipt in Receipt.objects.filter(stream__in=ids, reference__startswith=REFERENCE):
        own = known[receipt.stream]
        own.references = {**own.references, **dict.fromkeys(receipt.events, receipt.reference)}
    return known
