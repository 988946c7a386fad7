"""The contributions and interest that one employment earns in one year (Art. 11 BVV 2)."""

from datetime import date

from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.cover import Cover, cover_on
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.accounts.domain.tally import Span, Tally
from vorsorge.rules.calendar import ONE_DAY, days
from vorsorge.rules.money import WHOLE, Money, Rate
from vorsorge.rules.rulebook import Rulebook


class Accrual:
    """Tallies by account and kind. A tally of kind `EMPLOYEE` is shared with the employer."""

    __slots__ = ("_stretch", "bases", "employment", "interim_plans", "tallies")
    _stretch: tuple[date, date, int]

    def __init__(self, employment: Employment) -> None:
        self.employment = employment
        self.bases = employment.balances.copy()
        """What earns interest: the opening balances with the year's deposits and withdrawals."""
        self.tallies: dict[tuple[Account, Kind], Tally] = {}
        self.interim_plans: set[str] = set()

    def accrue(self, position: Position, rules: Rulebook, first: date, last: date) -> None:
        employment = self.employment
        while first <= last:
            cover = cover_on(position, employment, rules.terms(employment.plan, first), first)
            on_leave = employment.on_leave(first)
            until = min(last, cover.until)
            if on_leave and employment.leave_until:
                until = min(until, employment.leave_until)

            self._stretch = first, until, days(first, until)
            if not on_leave:
                self._savings(cover)
            self._premiums(cover, on_leave)
            self._interest(cover)
            first = until + ONE_DAY

    def _savings(self, cover: Cover) -> None:
        share = cover.terms.plan.savings.employee_share_pct
        self._add(
            Account.PLAN, Kind.EMPLOYEE, cover.insured_salary, cover.credit_rate, cover, share
        )
        self._add(Account.SHADOW, Kind.CREDIT, cover.bvg_salary, cover.bvg_credit_rate, cover)

    def _premiums(self, cover: Cover, on_leave: bool) -> None:
        risk, cost = cover.terms.plan.risk, cover.terms.plan.cost
        if on_leave and not risk.covers_unpaid_leave:
            return
        # There is no pay during unpaid leave, so a member who stays covered pays both shares.
        risk_share = WHOLE if on_leave else risk.employee_share_pct
        cost_share = WHOLE if on_leave else cost.employee_share_pct
        if rate := risk.contribution_pct.at(cover.age):
            self._add(Account.RISK, Kind.EMPLOYEE, cover.risk_salary, rate, cover, risk_share)
        if rate := cost.contribution_pct.at(cover.age):
            self._add(Account.COST, Kind.EMPLOYEE, cover.insured_salary, rate, cover, cost_share)
        if cost.per_year and cover.insured_salary:
            self._add(Account.COST, Kind.EMPLOYEE, cost.per_year, WHOLE, cover, cost_share)

    def _interest(self, cover: Cover) -> None:
        terms, bases = cover.terms, self.bases
        if terms.interim:
            self.interim_plans.add(terms.plan.code)
        minimum = terms.law.minimum_interest_pct
        self._add(Account.PLAN, Kind.INTEREST, bases.get(Account.PLAN, 0), terms.interest, cover)
        self._add(Account.SHADOW, Kind.INTEREST, bases.get(Account.SHADOW, 0), minimum, cover)

    def _add(
        self, account: Account, kind: Kind, base: Money, rate: Rate, cover: Cover, share: Rate = 0
    ) -> None:
        # A rate of zero is tallied too, so that an explanation can show it.
        if base:
            tally = self.tallies.get((account, kind))
            if tally is None:
                tally = self.tallies[account, kind] = Tally()
            tally.add(Span(*self._stretch, base, rate, cover, share))
