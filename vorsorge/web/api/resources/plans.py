from msgspec import Struct

from vorsorge.office import rules
from vorsorge.office.access import User
from vorsorge.office.fund import law, plans, questions, tariffs
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.web.api import inputs
from vorsorge.web.api.inputs import Input, Paged, Year
from vorsorge.web.api.operations import Router
from vorsorge.web.api.resources.approvals import Approval
from vorsorge.web.api.resources.consequences import Consequences

api = Router("Plans and law")

NewBoardRate = inputs.of_fields("NewBoardRate", questions.RATE.fields)
NewIndexation = inputs.of_fields(
    "NewIndexation", questions.INDEXATION.fields, doc="With the rate, or with both price indexes."
)


class IndexationPreview(Struct):
    indexation: law.Indexation
    consequences: Consequences


class Indexed(Struct):
    run_id: int | None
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


@api.create("board-rates/", Right.CHANGE_RULES)
def propose_board_rate(user: User, body: NewBoardRate) -> Approval:  # type: ignore[valid-type]
    """It holds once a second person has approved it."""
    return Approval.of(rules.propose_rate(user, Input.stated(body)))


@api.preview("board-rates/preview/", Right.CHANGE_RULES)
def preview_board_rate(user: User, body: NewBoardRate) -> Consequences:  # type: ignore[valid-type]
    return Consequences.of(rules.preview_rate(user, Input.stated(body)))


@api.get("law/", Right.READ_FUND)
def list_law_figures(user: User) -> Page[law.LawFigures]:
    """The latest year comes first. A further year is an upload."""
    return Page(law.figures(user))


@api.get("indexations/", Right.READ_FUND)
def list_indexations(user: User) -> Page[law.Indexation]:
    """Of the law's risk pensions (Art. 36 BVG)."""
    return Page(law.indexation(user))


@api.create("indexations/", Right.CHANGE_RULES)
def record_indexation(user: User, body: NewIndexation) -> Indexed:  # type: ignore[valid-type]
    run = law.set_indexation(user, Input.stated(body))
    return Indexed(run.id if run else None)


@api.preview("indexations/preview/", Right.CHANGE_RULES)
def preview_indexation(user: User, body: NewIndexation) -> IndexationPreview:  # type: ignore[valid-type]
    asked, found = law.preview_indexation(user, Input.stated(body))
    return IndexationPreview(asked, Consequences.of(found))
