"""What a transaction would do, decided by the ledger's own rules. Nothing is stored or locked."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from datetime import date
from typing import Any, Final

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from vorsorge.accounts import fund
from vorsorge.accounts.domain import deciding
from vorsorge.accounts.domain.benefits import housing, old_age
from vorsorge.accounts.domain.figures import Figures
from vorsorge.accounts.domain.position import Employment
from vorsorge.accounts.domain.settlement import Horizon
from vorsorge.accounts.domain.state import MemberState, replay
from vorsorge.accounts.domain.viewing import figures, walk_to
from vorsorge.accounts.domain.walk import Walk
from vorsorge.accounts.store import streams
from vorsorge.exchange import rows
from vorsorge.exchange.documents import Names
from vorsorge.members import employers
from vorsorge.office import access, forms, members, outlook, previews, stating
from vorsorge.office.access import Topic, User
from vorsorge.office.forms import Field, Form
from vorsorge.office.models import MemberRequest
from vorsorge.office.stating import Stated
from vorsorge.rules.ages import LATEST_RETIREMENT_AGE
from vorsorge.rules.calendar import ONE_DAY, month_end
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import WHOLE, Money, Rate, divide

Kind = MemberRequest.Kind

_FIELDS: Final[Mapping[str, tuple[str, ...]]] = {
    Kind.BUY_IN: ("amount", "date"),
    Kind.HOME_WITHDRAWAL: ("amount", "date"),
    Kind.RETIREMENT: ("age", "date", "capital_pct", "amount"),
    Kind.SALARY: ("amount", "employment_pct", "date", "employer"),
}
_AGE: Final = Field("age", "integer", gettext_lazy("Retirement age"), required=False)


@dataclass(frozen=True)
class Limits:
    """What a booking on that day would accept, to the centime."""

    on: date
    most: Money | None = None
    """The buy-in, the withdrawal or the lump sum. None for a salary."""
    least: Money = 0
    reasons: tuple[str, ...] = ()
    most_capital_pct: Rate | None = None
    earliest: date | None = None
    latest: date | None = None
    """With `earliest`, what can be a retirement's last insured day."""
    ages: tuple[int, ...] = ()
    """The whole ages between these."""


@dataclass(frozen=True)
class Simulation:
    kind: str
    values: dict[str, str]
    """The transaction, with all that was left to a default."""
    before: Figures
    after: Figures
    """After a retirement, of the pension's first day."""
    names: Names
    limits: Limits
    warnings: list[str]
    projected: bool
    """Its year has no legal figures yet. It rests on a projection, and cannot be requested."""

    @property
    def lump_sum(self) -> Money:
        return self.after.due - self.before.due if self.kind == Kind.RETIREMENT else 0


def form(kind: str) -> Form:
    """Without a date it is today, the next month's first for a salary, or the reference age."""
    if kind not in _FIELDS:
        raise access.Missing
    needs_amount = kind in (Kind.BUY_IN, Kind.HOME_WITHDRAWAL)
    fields = tuple(
        _AGE if name == "age" else forms.field(name, needs_amount and name == "amount", kind)
        for name in _FIELDS[kind]
    )
    return Form(kind, Kind(kind).label, Topic.SIMULATION.label, fields)


def limits(user: User, person_id: int, kind: str, stated: Stated | None = None) -> Limits:
    """Only the date or the age is looked at, so they can be shown beside a refusal too."""
    person = access.readable(user, person_id, Topic.SIMULATION)
    when = {name: value for name, value in (stated or {}).items() if name in ("date", "age")}
    return _Case(person.pk, kind, stating.read(when, form(kind).names)).limits()


def simulate(user: User, person_id: int, kind: str, stated: Stated) -> Simulation:
    """It is refused exactly where a booking would be."""
    person, asked = access.readable(user, person_id, Topic.SIMULATION), form(kind)
    case = _Case(person.pk, kind, stating.read(stated, asked.names, asked.required))
    names = Names(employers.names()).with_relatives_of(person)
    values = case.completed(names)
    transaction, refusals = rows.transaction(
        {"type": kind, **values}, None, case.rules, employers.Directory()
    )
    stating.refuse(refusals)
    assert transaction is not None
    decision = deciding.decide(deepcopy(case.state), [transaction], {}, case.rules, Horizon())
    stating.refuse([refusal for _index, refusal in decision.refusals])
    assert decision.outcome is not None
    before = figures(case.state, case.rules, case.on)
    after = figures(decision.outcome.state, case.rules, previews.first_day_in_effect(transaction))
    return Simulation(
        str(kind),
        stating.as_text(values),
        members.for_reader(user, before),
        members.for_reader(user, after),
        names,
        case.limits(),
        [warning for _index, warning in decision.warnings],
        case.projected,
    )


class _Case:
    """A member, a day, and the state and the rules that reach that day."""

    def __init__(self, person_id: int, kind: str, values: dict[str, Any]) -> None:
        self.kind, self.values, self.today = kind, values, timezone.localdate()
        history = streams.history(streams.events([person_id])[person_id])
        if not history:
            raise _not_insured()
        self.state: MemberState = replay(history)
        self.rules = fund.current().rules
        self.window = self._window() if kind == Kind.RETIREMENT else None
        self.on = self._day()

        last_law, through = max(self.rules.laws), (self.on + ONE_DAY).year
        self.projected = self.on.year > last_law
        if self.projected and kind == Kind.RETIREMENT:
            self.state, self.rules = outlook.held_constant(
                self.state, self.rules, self.today, through
            )
        elif self.projected:
            cause = _("The legal figures for %(year)s are not known yet.") % {"year": self.on.year}
            raise Refusal(cause, field="date")
        elif through > last_law:  # only to show the pension on its first day
            self.rules = outlook.with_law_of(self.rules, last_law, through)

    def limits(self) -> Limits:
        if self.window:
            return self._retirement_limits(*self.window)
        if self.kind == Kind.SALARY:
            return Limits(self.on)
        found, name = figures(self.state, self.rules, self.on), f"{self.kind}_max"
        least = housing.SMALLEST_WITHDRAWAL if self.kind == Kind.HOME_WITHDRAWAL else 1
        return Limits(self.on, getattr(found, name), least, tuple(found.workings.get(name, ())))

    def completed(self, names: Names) -> dict[str, Any]:
        values = {name: value for name, value in self.values.items() if name != "age"}
        values["date"] = self.on
        if self.kind == Kind.SALARY and not {"amount", "employment_pct"} & values.keys():
            raise Refusal(_("Give a salary or a level of employment."), field="amount")
        if self.kind == Kind.SALARY:
            job = self._job(names)
            level = values.get("employment_pct", job.level)
            values.setdefault("amount", divide(job.salary * max(level, 0), job.level))
        return values

    def _insured(self, on: date) -> tuple[Walk, list[Employment]]:
        walk = walk_to(self.state, self.rules, on)
        if not (running := walk.position.open_employments()):
            raise _not_insured()
        return walk, running

    def _job(self, names: Names) -> Employment:
        """Only the member's own employers are looked at, so no refusal names another."""
        jobs = {
            names.employers[each.employer].casefold(): each for each in self._insured(self.on)[1]
        }
        meant = self.values.get("employer", "").casefold()
        if meant not in jobs and (meant or len(jobs) > 1):
            raise Refusal(_("Choose one of your employers."), field="employer")
        return jobs[meant or next(iter(jobs))]

    def _window(self) -> tuple[date, date]:
        walk, running = self._insured(self.today)
        firsts, lasts = zip(*(old_age.window(walk, each) for each in running), strict=True)
        return max(*firsts, self.today), min(lasts)

    def _day(self) -> date:
        position, default = walk_to(self.state, self.rules, self.today).position, self.today
        if self.kind == Kind.SALARY:
            default = month_end(self.today) + ONE_DAY
        elif self.window:
            default = max(position.reference_day, month_end(self.today))
        field = "date"
        day: date = self.values.get(field, default)
        if "age" in self.values:
            if "date" in self.values:
                raise Refusal(_("Give an age or a date, not both."), field="age")
            age = min(max(self.values["age"], 0), LATEST_RETIREMENT_AGE + 1)
            field, day = "age", position.last_day_at(12 * age)
        if self.window and not self.window[0] <= day <= self.window[1]:
            first, last = (f"{each:%d.%m.%Y}" for each in self.window)
            cause = _("The last insured day can be from %(first)s to %(last)s.")
            raise Refusal(cause % {"first": first, "last": last}, field=field)
        if not self.today <= day < date.max:
            raise Refusal(_("Choose today or a later day."), field=field)
        return day

    def _retirement_limits(self, first: date, last: date) -> Limits:
        walk, running = self._insured(self.on)
        capitals = [old_age.drawn(walk, each).total for each in running]
        allowed = [old_age.capital_limit(walk, each, WHOLE) for each in running]
        # The largest share whose amount, rounded half up, stays within each plan's limit.
        shares = (
            ((2 * limit.amount + 1) * WHOLE - 1) // (2 * capital)
            for limit, capital in zip(allowed, capitals, strict=True)
            if capital
        )
        position, ages = walk.position, range(LATEST_RETIREMENT_AGE + 1)
        return Limits(
            self.on,
            sum(limit.amount for limit in allowed),
            reasons=tuple(limit.reason for limit in allowed),
            most_capital_pct=min([WHOLE, *shares]),
            earliest=first,
            latest=last,
            ages=tuple(age for age in ages if first <= position.last_day_at(12 * age) <= last),
        )


def _not_insured() -> Refusal:
    return Refusal(_("This is only possible while you are insured."))
