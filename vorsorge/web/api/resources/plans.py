from msgspec import Struct

from vorsorge.office import approvals, rules
from vorsorge.office.access import User
from vorsorge.office.fund import law, plans, questions, tariffs
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.web.api import inputs
from vorsorge.web.api.inputs import Input, Paged, Year
from vorsorge.web.api.operations import Router
from vorsorge.web.api.resources.approvals import Approval
from vorsorge.web.api.resources.consequences import Consequences
from vorsorge.web.api.resources.runs import Started

api = Router("Plans and law")

NewBoardRate = inputs.of_fields("NewBoardRate", questions.RATE.fields)
NewIndexation = inputs.of_fields(
    "NewIndexation", questions.INDEXATION.fields, doc="With the rate, or with both price indexes."
)


class IndexationPreview(Struct):
    indexation: law.Indexation
    consequences: Consequences


class Indexed(Struct):
    correction_run_id: int | None
    """The run that corrects closed years, if any are touched."""


class OfPlan(Input, kw_only=True):
    plan: str | None = None


class Reserves(Paged, kw_only=True):
    year: Year


@api.get("plans/", Right.READ_FUND)
def list_plans(user: User) -> Page[plans.PlanSummary]:
    """A new plan or version is an upload."""
    return Page(plans.listing(user))


@api.get("plans/<str:code>/", Right.READ_FUND)
def get_plan(user: User, code: str) -> plans.PlanDetail:
    return plans.get(user, code)


@api.get("plans/<str:code>/reserves/", Right.READ_FIGURES)
def list_reserves(user: User, code: str, query: Reserves) -> Page[tariffs.Reserve]:
    """Of a tariff plan's active members, at the end of a closed year."""
    return tariffs.reserves(user, code, query.year, **query.page)


@api.get("point-value-resets/", Right.READ_FUND)
def list_point_value_resets(user: User, query: OfPlan) -> Page[tariffs.PointReset]:
    """A run of the type `reset_point_value` adds one."""
    return Page(tariffs.resets(user, query.plan))


@api.get("board-rates/", Right.READ_FUND)
def list_board_rates(user: User, query: OfPlan) -> Page[plans.Decision]:
    """The last recorded comes first. Rates in a plan file are part of the plan."""
    return Page(plans.decisions(user, query.plan))


@api.start("board-rates/", Right.CHANGE_RULES)
def propose_board_rate(user: User, body: NewBoardRate) -> Started:  # type: ignore[valid-type]
    """The run works out whom it affects. It holds once a second person has approved it."""
    return Started.by(user, rules.proposing_rate.start(user, Input.stated(body)))


@api.get("board-rates/runs/<int:run_id>/", Right.CHANGE_RULES)
def get_proposed_board_rate(user: User, run_id: int) -> Approval:
    return Approval.of(approvals.get(user, rules.proposing_rate.report(user, run_id)))


@api.start("board-rates/preview/", Right.CHANGE_RULES)
def preview_board_rate(user: User, body: NewBoardRate) -> Started:  # type: ignore[valid-type]
    return Started.by(user, rules.preview_rate.start(user, Input.stated(body)))


@api.get("board-rates/preview/<int:run_id>/", Right.CHANGE_RULES)
def get_board_rate_preview(user: User, run_id: int) -> Consequences:
    return Consequences.of(rules.preview_rate.report(user, run_id))


@api.get("law/", Right.READ_FUND)
def list_law_figures(user: User) -> Page[law.LawFigures]:
    """The latest year comes first. A further year is an upload."""
    return Page(law.figures(user))


@api.get("indexations/", Right.READ_FUND)
def list_indexations(user: User) -> Page[law.Indexation]:
    """Of the law's risk pensions (Art. 36 BVG)."""
    return Page(law.indexation(user))


@api.start("indexations/", Right.CHANGE_RULES)
def record_indexation(user: User, body: NewIndexation) -> Started:  # type: ignore[valid-type]
    return Started.by(user, law.set_indexation.start(user, Input.stated(body)))


@api.get("indexations/runs/<int:run_id>/", Right.CHANGE_RULES)
def get_recorded_indexation(user: User, run_id: int) -> Indexed:
    correction = law.set_indexation.report(user, run_id)
    return Indexed(correction.id if correction else None)


@api.start("indexations/preview/", Right.CHANGE_RULES)
def preview_indexation(user: User, body: NewIndexation) -> Started:  # type: ignore[valid-type]
    return Started.by(user, law.preview_indexation.start(user, Input.stated(body)))


@api.get("indexations/preview/<int:run_id>/", Right.CHANGE_RULES)
def get_indexation_preview(user: User, run_id: int) -> IndexationPreview:
    asked, found = law.preview_indexation.report(user, run_id)
    return IndexationPreview(asked, Consequences.of(found))
