"""The second person's pages."""

from collections.abc import Sequence

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from vorsorge.office import access, approvals
from vorsorge.office.books import payment_changes, refunds
from vorsorge.office.models import Approval
from vorsorge.office.privacy import desk
from vorsorge.office.roles import Right
from vorsorge.rules.errors import Refusal
from vorsorge.tasks.errands import KIND as ERRAND
from vorsorge.web import results
from vorsorge.web.access import allow
from vorsorge.web.forms import refusals, sentence
from vorsorge.web.staff.forms import ReasonForm
from vorsorge.web.staff.pages import number, one_of, page, readers
from vorsorge.web.staff.transaction_form import summary_of

Status = Approval.Status


@readers
def listing(request: HttpRequest) -> HttpResponse:
    status = one_of(request, "status", Status.values) or Status.WAITING
    found = approvals.listing(request.user, status=status, after=number(request))
    return page(request, "approvals", page=found, status=status, states=Status.choices)


@allow(Right.READ_MEMBERS, change=Right.APPROVE)
def review(request: HttpRequest, approval_id: int) -> HttpResponse:
    user, step = request.user, request.POST.get("step")
    if step == "approve":
        try:
            decided = approvals.submit(user, approval_id)
            if decided.run and decided.run.kind == ERRAND:
                return results.follow(request, decided.run.pk)
            messages.success(request, _("It is approved and has taken effect."))
        except Refusal as refusal:
            messages.error(request, sentence(refusal))
        return redirect("staff:approval", approval_id)
    found = approvals.review(user, approval_id)
    approval, form = found.approval, ReasonForm(request.POST if step == "decline" else None)
    if form.is_bound and approval.status != Status.WAITING:  # a second click
        return redirect("staff:approval", approval_id)
    if form.is_valid():
        with refusals(form):
            approvals.decline(user, approval_id, form.cleaned_data["reason"])
            messages.success(request, _("It is declined."))
            return redirect("staff:approval", approval_id)

    return page(
        request,
        "approval",
        review=found,
        form=form,
        stated=_stated(approval),
        people=access.identities(user, (each.person for each in found.outflows)),
    )


def _stated(approval: Approval) -> Sequence[tuple[object, object]]:
    if approval.kind == Approval.Kind.PAYOUT:
        return summary_of(approval.content["type"], approval.content)
    if approval.kind == Approval.Kind.PAYMENT:
        return payment_changes.summary(approval)
    if approval.kind == Approval.Kind.ERASURE:
        return desk.summary(approval)
    return refunds.summary(approval)


@results.shows(approvals.approve_file)
@results.shows(approvals.approve_erasure)
def _approved(request: HttpRequest, approval_id: int) -> HttpResponse:
    messages.success(request, _("It is approved and has taken effect."))
    return redirect("staff:approval", approval_id)


@allow(Right.BOOK, Right.CHANGE_RULES)
@require_POST
def withdraw(request: HttpRequest, approval_id: int) -> HttpResponse:
    try:
        approvals.withdraw(request.user, approval_id)
    except Refusal as refusal:
        messages.info(request, sentence(refusal))
    return redirect("staff:approval", approval_id)
