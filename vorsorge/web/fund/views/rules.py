"""Plans, board rates, the law and the fund's profile. A change is previewed before it is made."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _

from vorsorge.office import rules
from vorsorge.office.fund import inputs, law, overview, plans, questions, tariffs
from vorsorge.office.roles import Right
from vorsorge.web.access import allow
from vorsorge.web.forms import refusals
from vorsorge.web.fund import charts
from vorsorge.web.fund.forms import ProfileForm, QuestionForm
from vorsorge.web.fund.pages import page, readers, step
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
            if step(request) == "confirm":
                approval = rules.propose_rate(request.user, form.stated)
                messages.success(request, _("The rate now waits for a second person's approval."))
                return redirect("staff:approval", approval.pk)
            found = rules.preview_rate(request.user, form.stated)
            affected = plans.affected(request.user, found)
            return page(request, "propose_rate", form=form, preview=found, affected=affected)
    return page(request, "propose_rate", form=form)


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
            if step(request) == "confirm":
                run = law.set_indexation(request.user, form.stated)
                messages.success(request, _("The indexation is recorded."))
                return redirect("fund:run", run.id) if run else redirect("fund:law")
            asked, found = law.preview_indexation(request.user, form.stated)
            affected = plans.affected(request.user, found)
            return page(
                request, "set_indexation", form=form, asked=asked, preview=found, affected=affected
            )
    return page(request, "set_indexation", form=form)


@allow(Right.READ_FUND, change=Right.CHANGE_RULES)
def profile(request: HttpRequest) -> HttpResponse:
    form = ProfileForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusals(form):
            document = inputs.read_document(request.user, form.cleaned_data["file"])
            is_new = inputs.record_profile(request.user, document)
            messages.success(request, _("Recorded.") if is_new else _("This is recorded already."))
            return redirect("fund:profile")
    return page(request, "profile", form=form, settings=inputs.profile(request.user))
