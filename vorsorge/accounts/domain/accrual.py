"""The contributions and interest that one employment earns in one year (Art. 11 BVV 2)."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta
from typing import Final, TypeAlias

from vorsorge.accounts.domain import schemes
from vorsorge.accounts.domain.charges import charges, relief, waiver_start
from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.cover import Cover, cover_on
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.accounts.domain.tally import Span, Tally
from vorsorge.accounts.domain.target import YEAR, Target
from vorsorge.rules.calendar import (
    DAYS_A_YEAR,
    ONE_DAY,
    DayCount,
    days,
    days_in,
    month_end,
    year_length,
)
from vorsorge.rules.money import FRANC, WHOLE, Money, Rate, divide, portion
from vorsorge.rules.primacy import FIRST_SERVICE_AGE
from vorsorge.rules.rulebook import Rulebook

Taken: TypeAlias = tuple[Account, Kind, Money, Sequence[Span]]

TIME_TO_PAY: Final = timedelta(days=30)  # Art. 2 para 4 FZG

# Looking a member up on an enum is slow, and this is the innermost loop of the year-end.
_PLAN, _SHADOW, _EMPLOYEE, _INTEREST = Account.PLAN, Account.SHADOW, Kind.EMPLOYEE, Kind.INTEREST
_ART17_BEARING: Final = (Account.ART17_DEPOSITS, Account.ART17_SAVINGS)
_ROUNDING_GAP: Final = 2 * FRANC


class Accrual:
    """Tallies by account and kind. A tally of kind `EMPLOYEE` is shared with the employer."""

    _stretch: tuple[date, date, int, int]
    _primacy: tuple[object, Money] = (None, 0)
    _premium_on_leave: Money = 0
    _own: tuple[Money, Money] = (0, 0)
    _own_earning: Money = 0
    _own_waits = False
    count: DayCount | None = None
    """That of the year's first day of interest: with two counts, a year would not add up to one."""
    interim_plan: str | None = None
    collective = False
    """Days have accrued under a tariff, so the balance has to follow the rights."""

    def __init__(self, employment: Employment) -> None:
        self.employment = employment
        self.bases = employment.balances.copy()
        """What earns interest: the opening balances with the year's deposits and withdrawals."""
        self.waiting: dict[Account, Money] = {}
        """What joins `bases` at the end of the month."""
        self.contributions: dict[tuple[Account, Kind], Tally] = {}
        self.interest: dict[tuple[Account, Kind], Tally] = {}

    def accrue(self, position: Position, rules: Rulebook, first: date, last: date) -> None:
        employment = self.employment
        if employment.ended:
            self._after_exit(rules, first, last)
            return
        while first <= last:
            cover, on_leave = (
                cover_on(position, employment, rules, first),
                employment.on_leave(first),
            )
            until = min(last, cover.until)
            if on_leave and employment.leave_until:
                until = min(until, employment.leave_until)
            if (waived := waiver_start(position, cover.terms)) and waived > first:
                until = min(until, waived - ONE_DAY)
            self._own_waits = cover.terms.plan.exit.contributions_earn_from == "month_end"
            if monthly := self._own_waits or self.waiting:
                until = min(until, month_end(first))

            self._stretch = first, until, days(first, until), DAYS_A_YEAR
            self._contribute(position, cover, on_leave)
            self._earn(cover)
            if monthly and until == month_end(until):
                self.end_waiting()
            first = until + ONE_DAY

    def change_base(self, account: Account, amount: Money, *, waits: bool = False) -> None:
        amounts = self.waiting if waits else self.bases
        amounts[account] = amounts.get(account, 0) + amount

    def end_waiting(self) -> None:
        """What was to count from the end of the month counts from now."""
        while self.waiting:
            self.change_base(*self.waiting.popitem())
        if self._own_waits and (savings := self.contributions.get((_PLAN, _EMPLOYEE))):
            own = own_share(*savings.rounded(), savings.unit)
            self.change_base(Account.ART17_SAVINGS, own - self._own_earning)
            self._own_earning = own

    def take(self, kinds: Collection[Kind]) -> Iterator[Taken]:
        """What has accrued since the last take. The caller books each amount before the next."""
        others = Kind.IN_PLACE if self.employment.staying_since else Kind.EMPLOYER
        for (account, kind), tally in self.contributions.items():
            if tally.spans:
                total, employee, spans = tally.take()
                if kind is not _EMPLOYEE:
                    yield account, kind, total, spans
                    continue
                yield account, kind, employee, spans
                yield account, others, total - employee, spans
                if account is _PLAN and others is Kind.IN_PLACE:  # counts without a surcharge
                    yield Account.ART17_DEPOSITS, others, total - employee, ()
        if _INTEREST in kinds:
            yield from self._take_own()
            yield from self._take_interest()

    def value(self, account: Account) -> Money:
        """The balance with all that has accrued, whether it has been taken or not."""
        tallies = (*self.contributions.items(), *self.interest.items())
        accrued = sum(tally.untaken() for (own, _), tally in tallies if own is account)
        return self.employment.balance(account) + accrued

    def target(self, position: Position, cover: Cover, first: date) -> Target:
        service, earned = self.value(Account.SERVICE), self.value(Account.EARNED_PENSION)
        return Target(position, cover, first, service, earned)

    def savings(self, position: Position, cover: Cover, first: date) -> tuple[Money, Rate]:
        """The base and the rate of the yearly savings contribution."""
        if not cover.terms.plan.primacy:
            return cover.insured_salary, cover.credit_rate
        if not self._serves(cover):
            return 0, 0
        # Worked out anew only for a reason, so that it does not depend on when it is asked.
        reasons = (cover.terms.first, cover.insured_salary, self.bases | {Account.ART17_SAVINGS: 0})
        if reasons != self._primacy[0]:
            target = self.target(position, cover, first)
            self._primacy = (
                reasons,
                target.contribution(self.value(_PLAN), self.bases.get(_PLAN, 0)),
            )
        return self._primacy[1], WHOLE

    def interest_bases(self, cover: Cover) -> tuple[Money, Money]:
        """What earns the plan's rate, and what earns the rate of its mandatory part."""
        total = self.bases.get(_PLAN, 0)
        if cover.terms.mandatory_interest is None:
            return total, 0
        mandatory = self.bases.get(_SHADOW, 0) + self.bases.get(Account.MANDATORY_EXCESS, 0)
        return max(total - mandatory, 0), min(mandatory, total)

    def _serves(self, cover: Cover) -> bool:
        return bool(cover.risk_salary) and cover.age >= FIRST_SERVICE_AGE and self.employment.saving

    def _contribute(self, position: Position, cover: Cover, on_leave: bool) -> None:
        tallies, first = self.contributions, self._stretch[0]
        savings = (0, 0) if on_leave else self.savings(position, cover, first)
        if cover.terms.collective:
            self.collective, scheme = True, schemes.type_of(cover.terms.plan)
            savings = (0, 0) if cover.passive and not scheme.waives else savings
            for account, base, rate in scheme.accruing(self.employment, cover, savings):
                self._add(tallies, account, Kind.CREDIT, base, rate, cover)
        if not on_leave:
            self._add(tallies, _SHADOW, Kind.CREDIT, cover.bvg_salary, cover.bvg_credit_rate, cover)
            if (primacy := cover.terms.plan.primacy) and self._serves(cover):
                self._add(tallies, Account.SERVICE, Kind.CREDIT, YEAR, WHOLE, cover)
                if primacy.salary == "average":
                    earning = cover.insured_salary, primacy.accrual_pct
                    self._add(tallies, Account.EARNED_PENSION, Kind.CREDIT, *earning, cover)
        if cover.passive:
            self._add(tallies, _PLAN, Kind.WAIVER, *savings, cover)
            return

        relieved = relief(position, cover.terms, first)
        for account, base, rate, share in charges(cover, savings, on_leave=on_leave):
            self._add(tallies, account, _EMPLOYEE, base, rate, cover, share)
            if relieved:
                yearly = portion(base, rate)
                self._add(tallies, Account.RELIEF, _EMPLOYEE, yearly, relieved, cover, share)
            if on_leave and account is Account.RISK:
                self._premium_on_leave += base * rate * self._stretch[2]

    def _earn(self, cover: Cover) -> None:
        terms, bases, tallies = cover.terms, self.bases, self.interest
        if terms.interim:
            self.interim_plan = terms.plan.code
        if self.count is None:
            self.count = terms.plan.savings.interest_days
        if self.count != "30/360":
            self._count(*self._stretch[:2], self.count)
        extra, mandatory = self.interest_bases(cover)
        self._add(tallies, _PLAN, _INTEREST, extra, terms.interest, cover)
        self._add(tallies, _SHADOW, _INTEREST, bases.get(_SHADOW, 0), terms.shadow_interest, cover)
        if terms.mandatory_interest is not None:
            rate = terms.mandatory_interest
            self._add(tallies, _PLAN, Kind.MANDATORY_INTEREST, mandatory, rate, cover)
        for account in _ART17_BEARING:
            self._add(
                tallies, account, _INTEREST, bases.get(account, 0), terms.art17_interest, cover
            )

    def _after_exit(self, rules: Rulebook, first: date, last: date) -> None:
        """The minimum rate until the benefit is paid, then default interest (Art. 2 FZG)."""
        employment = self.employment
        if max(self.bases.get(_PLAN, 0), self.bases.get(_SHADOW, 0)) <= 0:
            return
        terms = rules.terms(employment.plan, first)
        cover = Cover(terms, 0, 0, 0, 0, last)
        self.count = self.count or terms.plan.savings.interest_days
        punctual = min(last, employment.instructed + TIME_TO_PAY) if employment.instructed else last
        for start, end, rate in (
            (first, punctual, terms.law.minimum_interest_pct),
            (max(first, punctual + ONE_DAY), last, terms.law.default_interest),
        ):
            self._count(start, end, self.count)
            for account in (_SHADOW, _PLAN) if start <= end else ():
                base = max(self.bases.get(account, 0), 0)  # a claim bears no interest
                self._add(self.interest, account, Kind.EXIT_INTEREST, base, rate, cover)

    def _count(self, first: date, last: date, count: DayCount) -> None:
        year = last.year
        self._stretch = first, last, days_in(year, first, last, count), year_length(year, count)

    def _take_own(self) -> Iterator[Taken]:
        savings = self.contributions.get((_PLAN, _EMPLOYEE))
        if savings is None or not savings.taken:  # Art. 6 para 1 FZV ignores risk cover alone
            return
        total, own = savings.taken, savings.taken_employee
        with_interest = own_share(total, own, savings.unit)
        if risk := self.contributions.get((Account.RISK, _EMPLOYEE)):
            on_leave = Tally(risk.unit, exact=self._premium_on_leave).untaken()
            total, own = total + risk.taken - on_leave, own + risk.taken_employee - on_leave
        without_interest = own_share(total, own, savings.unit)
        before, self._own = self._own, (with_interest, without_interest)
        if before != self._own:
            yield Account.ART17_SAVINGS, Kind.OWN, with_interest - before[0], ()
            yield Account.ART17_PAID, Kind.OWN, without_interest - before[1], ()

    def _take_interest(self) -> Iterator[Taken]:
        excess = 0
        for (account, kind), tally in self.interest.items():
            if not tally.spans:
                continue
            amount, _, spans = tally.take()
            if (least := self._least_interest(account, kind, amount)) > amount:
                # Counted as taken, so that a later take makes up for it if it can.
                tally.taken, amount = tally.taken + least - amount, least
            yield account, kind, amount, spans
            if kind is Kind.MANDATORY_INTEREST:
                excess += amount
            elif account is _SHADOW and kind is _INTEREST and _keeps_mandatory(spans):
                excess -= amount
        if excess:
            yield Account.MANDATORY_EXCESS, _INTEREST, excess, ()

    def _least_interest(self, account: Account, kind: Kind, amount: Money) -> Money:
        balance = self.employment.balance
        if kind is Kind.EXIT_INTEREST and account is _PLAN:
            # Two roundings must not leave a vested benefit a centime below its BVG share.
            return min(balance(_SHADOW) - balance(_PLAN), amount + _ROUNDING_GAP)
        if amount < 0 and account not in _ART17_BEARING:
            # A withdrawal of the year's own credits leaves a negative base. Its interest may use
            # up later credits, but never turns the balance into a debt.
            return min(-balance(account), 0)
        return amount

    def _add(
        self,
        tallies: dict[tuple[Account, Kind], Tally],
        account: Account,
        kind: Kind,
        base: Money,
        rate: Rate,
        cover: Cover,
        share: Rate = 0,
    ) -> None:
        # A rate of zero is tallied too, so that an explanation can show it.
        if base:
            tally = tallies.get((account, kind))
            if tally is None:
                tally = tallies[account, kind] = Tally(year_days=self._stretch[3])
            tally.add(Span(*self._stretch, base, rate, cover, share))


def own_share(total: Money, own: Money, unit: Money) -> Money:
    """The member's own contributions, at least a third of all (Art. 17 para 5 FZG)."""
    return max(own, divide(total, 3, unit))


def _keeps_mandatory(spans: Sequence[Span]) -> bool:
    return spans[-1].cover.terms.mandatory_interest is not None
