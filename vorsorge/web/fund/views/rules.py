"""Plans, board rates, the law and the fund's profile. A change is previewed before it is made."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _

from vorsorge.office import approvals, rules
from vorsorge.office.fund import inputs, law, overview, plans, questions, tariffs
from vorsorge.office.fund.runs import RunState
from vorsorge.office.models import Approval
from vorsorge.office.roles import Right
from vorsorge.office.rules import Consequences
from vorsorge.web.access import allow
from vorsorge.web.forms import refusals
from vorsorge.web.fund import charts, tables
from vorsorge.web.fund.forms import ProfileForm, QuestionForm
from vorsorge.web.fund.pages import page, preview_page, readers, step
from vorsorge.web.results import follow, shows
from vorsorge.web.staff.pages import number, posted


@readers
def plan_list(request: HttpRequest) -> HttpResponse:
    return page(request, "plans", plans=plans.listing(request.user))


@readers
def plan(request: HttpRequest, code: str) -> HttpResponse:
    found = plans.get(request.user, code)
    return page(
        request,
        "plan",
        plan=found.summary,
        versions=found.versions,
        years=found.years,
        chart=charts.interest(found.years[::-1]),
        closed=overview.closed_through(request.user),
    )


@allow(Right.READ_FIGURES)
def reserves(request: HttpRequest, code: str, year: int) -> HttpResponse:
    found = tariffs.reserves(request.user, code, year, after=number(request))
    has_earlier = plans.get(request.user, code).summary.valid_from.year < year
    return page(request, "reserves", code=code, year=year, page=found, has_earlier=has_earlier)


@readers
def rates(request: HttpRequest) -> HttpResponse:
    return page(request, "rates", decisions=plans.decisions(request.user))


@allow(Right.CHANGE_RULES)
def propose_rate(request: HttpRequest) -> HttpResponse:
    form = QuestionForm(questions.RATE, request, year=timezone.localdate().year)
    if step(request) != "back" and form.is_valid():
        with refusals(form):
            errand = rules.proposing_rate if step(request) == "confirm" else rules.preview_rate
            return follow(request, errand.start(request.user, form.stated))
    return page(request, "propose_rate", form=form)


@shows(rules.preview_rate)
def _rate_previewed(request: HttpRequest, found: Consequences) -> HttpResponse:
    affected = plans.affected(request.user, found)
    return preview_page(request, "propose_rate", questions.RATE, preview=found, affected=affected)


@shows(rules.proposing_rate)
def _rate_proposed(request: HttpRequest, approval_id: int) -> HttpResponse:
    if approvals.get(request.user, approval_id).status == Approval.Status.WAITING:
        messages.success(request, _("The rate now waits for a second person's approval."))
    return redirect("staff:approval", approval_id)


@readers
def law_figures(request: HttpRequest) -> HttpResponse:
    return page(
        request, "law", years=law.figures(request.user), indexation=law.indexation(request.user)
    )


@allow(Right.CHANGE_RULES)
def set_indexation(request: HttpRequest) -> HttpResponse:
    form = QuestionForm(questions.INDEXATION, request, year=timezone.localdate().year + 1)
    if step(request) != "back" and form.is_valid():
        with refusals(form):
            errand = law.set_indexation if step(request) == "confirm" else law.preview_indexation
            return follow(request, errand.start(request.user, form.stated))
    return page(request, "set_indexation", form=form)


@shows(law.preview_indexation)
def _indexation_previewed(
    request: HttpRequest, report: tuple[law.Indexation, Consequences]
) -> HttpResponse:
    asked, found = report
    context = {"asked": asked, "preview": found, "affected": plans.affected(request.user, found)}
    return preview_page(request, "set_indexation", questions.INDEXATION, **context)


@shows(law.set_indexation)
def _indexed(request: HttpRequest, run: RunState | None) -> HttpResponse:
    messages.success(request, _("The indexation is recorded."))
    return redirect("fund:run", run.id) if run else redirect("fund:law")


@allow(Right.READ_FUND, change=Right.CHANGE_RULES)
def profile(request: HttpRequest) -> HttpResponse:
    form = ProfileForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusals(form):
            document = inputs.read_document(request.user, form.cleaned_data["file"])
            is_new = inputs.record_profile(request.user, document)
            messages.success(request, _("Recorded.") if is_new else _("This is recorded already."))
            return redirect("fund:profile")
    return page(
        request, "profile", form=form, lines=tables.of_profile(inputs.profile(request.user))
    )
