"""Members' requests, which staff book or decline."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from vorsorge.office import forms, requests
from vorsorge.office.models import MemberRequest
from vorsorge.web.forms import refusals
from vorsorge.web.staff import figures
from vorsorge.web.staff.forms import ReasonForm
from vorsorge.web.staff.pages import bookers, number, one_of, page, posted, readers
from vorsorge.web.staff.transaction_form import TransactionForm, initial_of, summary_of
from vorsorge.web.staff.views.booking import in_two_steps

Status = MemberRequest.Status


@readers
def listing(request: HttpRequest) -> HttpResponse:
    status = one_of(request, "status", Status.values) or Status.OPEN
    found = requests.listing(request.user, status=status, after=number(request))
    return page(request, "requests", page=found, status=status, states=Status.choices)


@readers
def show(request: HttpRequest, request_id: int) -> HttpResponse:
    """Posting declines it."""
    wish, form = requests.get(request.user, request_id), ReasonForm(posted(request))
    if form.is_bound and wish.status != Status.OPEN:  # a second click
        return redirect("staff:request", request_id)
    if form.is_valid():
        with refusals(form):
            requests.decline(request.user, request_id, form.cleaned_data["reason"])
            messages.success(request, _("It is declined."))
            return redirect("staff:request", request_id)
    before, after = wish.simulated["before"], wish.simulated["after"]
    simulated = [
        (figures.LABELS[name], before[name], after[name])
        for name in requests.SIMULATED
        if before[name] or after[name]
    ]
    stated = summary_of(wish.kind, wish.content)
    return page(request, "request", wish=wish, form=form, stated=stated, simulated=simulated)


@bookers
def book(request: HttpRequest, request_id: int) -> HttpResponse:
    user, wish = request.user, requests.get(request.user, request_id)
    if wish.status != Status.OPEN or getattr(wish, "awaits_approval", False):
        return redirect("staff:request", request_id)
    initial = initial_of(wish.kind, wish.content)
    return in_two_steps(
        request,
        TransactionForm(forms.of_transaction(wish.kind), posted(request), initial=initial),
        wish.person,
        lambda stated: requests.preview(user, request_id, stated),
        lambda stated: requests.book(user, request_id, stated),
    )
