"""Plans a run and hands it to the background. An unfinished run of the same job is taken up."""

from collections.abc import Callable, Mapping
from typing import Any, Final, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from vorsorge.accounts import fund, rule_changes
from vorsorge.accounts.domain.events import Event
from vorsorge.accounts.rule_changes import Proposal
from vorsorge.office import access, background, rules
from vorsorge.office.access import User
from vorsorge.office.errands import errand
from vorsorge.office.forms import Form
from vorsorge.office.fund import questions, runs
from vorsorge.office.fund.runs import RunState
from vorsorge.office.roles import Right
from vorsorge.office.rules import Consequences
from vorsorge.office.stating import Stated
from vorsorge.rules import documents
from vorsorge.rules.calendar import year_start
from vorsorge.rules.errors import Refusal
from vorsorge.tasks import operations
from vorsorge.tasks import runs as planning
from vorsorge.tasks.kinds import ias19, reset, statements, value
from vorsorge.tasks.kinds.ledger import CloseYear
from vorsorge.tasks.models import Run
from vorsorge.valuation import points_reset, setup
from vorsorge.valuation.ias19.setup import ALL
from vorsorge.valuation.models import Valuation

Values = dict[str, Any]


class _Planned(NamedTuple):
    runs: list[Run]
    then: Callable[[], object] | None = None


def forms(user: User) -> list[Form]:
    """Of the kinds that the user may start."""
    return [form for kind, (form, _plan) in _KINDS.items() if runs.may_start(user, kind)]


def form_of(user: User, kind: str) -> Form:
    access.require(user, Right.RUN, Right.VALUE)
    if kind not in _KINDS:
        raise access.Missing
    access.require(user, runs.RIGHT_FOR[kind])
    return _KINDS[kind][0]


def start(
    user: User, kind: str, stated: Stated, assumptions: documents.Stated | None = None
) -> list[RunState]:
    """One run, but one for each employer if `ias19` is asked so. Only `ias19` takes `assumptions`.

    A year-end that catches up returns the run of its first year. Each later year gets its own run
    once the year before is closed.
    """
    values = questions.read(form_of(user, kind), stated)
    if assumptions is not None and kind != questions.IAS19.name:
        raise Refusal(_("Only an IAS 19 valuation takes assumptions."), field="assumptions")
    actor = access.require(user, runs.RIGHT_FOR[kind]).actor
    with transaction.atomic():
        planned = _KINDS[kind][1](values | {"assumptions": assumptions}, actor)
    background.launch(*planned.runs, then=planned.then)
    return [runs.get(user, run.pk) for run in planned.runs]


def _check_year(user: User, stated: Stated) -> None:
    _scope(questions.read(questions.RECALCULATE, stated)["year"])


@errand(
    "preview_recalculation",
    gettext_lazy("Preview of a recalculation"),
    Right.RUN,
    check=_check_year,
)
def preview_recalculation(user: User, stated: Stated) -> Consequences:
    """Whose closed years today's rules would change, from `year` on."""
    access.require(user, Right.RUN)
    year, current = questions.read(questions.RECALCULATE, stated)["year"], fund.current()
    no_change = Proposal(current, year_start(year), Event(), current.rules, _scope(year))
    return rules.consequences(no_change)


def repeat(user: User, valuation_id: int) -> RunState:
    """Work a stored valuation of either kind out again. The run's result says what differs."""
    actor = access.require(user, Right.VALUE).actor
    found = access.one(Valuation.objects.filter(conclusion__isnull=False), valuation_id)
    job = value.Repeat if found.kind == setup.KIND else ias19.Reproject
    background.launch(run := planning.plan(job(found.pk, found.year), actor))
    return runs.get(user, run.pk)


def resume(user: User, run_id: int) -> RunState:
    """Go on with a run that was interrupted. For one that is at work or over, nothing changes."""
    access.require(user, Right.RUN, Right.VALUE)
    run = access.one(Run.objects.all(), run_id)
    if not runs.may_resume(user, run):
        raise access.Denied
    if run.status == Run.Status.RUNNING:
        reprices = run.kind == questions.RESET.name
        background.launch(run, then=operations.finish_recalculations if reprices else None)
    return runs.get(user, run.pk)


def _credit(values: Values, actor: str) -> _Planned:
    dry_run = values.get("dry_run", False)
    return _Planned([operations.plan_credit(values["through"], actor, dry_run=dry_run)])


def _close_year(values: Values, actor: str) -> _Planned:
    year = values["year"]
    if values.get("dry_run"):
        return _Planned([planning.plan(CloseYear(year), actor, dry_run=True)])
    years = operations.years_to_close(year, catch_up=values.get("catch_up", False))
    _check_no_corrections()

    def later_years() -> None:
        list(operations.close_each(years[1:], actor, background.let_others_write))

    return _Planned([planning.plan(CloseYear(years[0]), actor)], later_years if years[1:] else None)


def _recalculate(values: Values, actor: str) -> _Planned:
    return _Planned([operations.plan_recalculation(_scope(values["year"]), actor)])


def _scope(year: int) -> dict[str, int]:
    if scope := rule_changes.closed_scope(dict.fromkeys(fund.current().rules.plans, year)):
        return scope
    raise Refusal(_("No year is closed from this one on."), field="year")


def _statements(values: Values, actor: str) -> _Planned:
    _check_no_corrections()
    options = {key: each for key, each in values.items() if key in questions.STATEMENTS.names}
    return _Planned([statements.plan(statements.Statements(**options), actor)])


def _value(values: Values, actor: str) -> _Planned:
    _check_no_corrections()
    return _Planned([value.plan(values["year"], values.get("assets"), actor)])


def _reset(values: Values, actor: str) -> _Planned:
    _check_no_corrections()
    asked = points_reset.request(
        fund.current(),
        values["plan"],
        values["year"],
        values.get("assets"),
        (values.get("fluctuation"), values.get("equalisation")),
        corrects=values.get("correct", False),
    )
    run = reset.start(asked, actor, dry_run=values.get("dry_run", False))
    return _Planned([run], None if run.dry_run else operations.finish_recalculations)


def _ias19(values: Values, actor: str) -> _Planned:
    _check_no_corrections()
    year, entities = values["year"], [values.get("employer", ALL)]
    if values.get("each_employer"):
        if "employer" in values:
            raise Refusal(_("Choose one employer or each employer, not both."), field="employer")
        if not (entities := ias19.employers_in(year)):
            raise Refusal(_("No employer has figures for this year."), field="year")
    trial = values.get("trial", False)
    return _Planned(ias19.plan(year, actor, entities, values["assumptions"], trial=trial))


def _check_no_corrections() -> None:
    """What they would read is about to change."""
    if run := planning.unfinished_recalculations().first():
        cause = _("Run %(number)s is still correcting closed years. It must finish first.")
        raise Refusal(cause % {"number": run.pk})


_KINDS: Final[Mapping[str, tuple[Form, Callable[[Values, str], _Planned]]]] = {
    form.name: (form, plan)
    for form, plan in (
        (questions.CREDIT, _credit),
        (questions.CLOSE_YEAR, _close_year),
        (questions.RECALCULATE, _recalculate),
        (questions.STATEMENTS, _statements),
        (questions.VALUE, _value),
        (questions.RESET, _reset),
        (questions.IAS19, _ias19),
    )
}
