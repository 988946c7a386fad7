"""Booking in two steps: the form, and then its effect with the button that books it."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _

from vorsorge.accounts.domain.catalogue import TYPES
from vorsorge.members.models import Person
from vorsorge.office import access, forms, members, transactions
from vorsorge.office.access import Missing, Topic
from vorsorge.office.previews import Preview
from vorsorge.office.stating import Stated
from vorsorge.office.transactions import Outcome
from vorsorge.web.forms import refusals, sentence
from vorsorge.web.staff import events, figures
from vorsorge.web.staff.pages import bookers, page, posted
from vorsorge.web.staff.transaction_form import TransactionForm, new_reference


@bookers
def choose(request: HttpRequest, person_id: int) -> HttpResponse:
    person = access.readable(request.user, person_id, Topic.TRANSACTION)
    return page(request, "choose", person=person, types=forms.of_transactions())


@bookers
def transaction(request: HttpRequest, person_id: int, type_: str) -> HttpResponse:
    """The address may fill in the event to accept or to reverse."""
    user = request.user
    person = access.readable(user, person_id, Topic.TRANSACTION)
    if type_ not in TYPES:
        raise Missing
    initial: dict[str, Any] = {name: request.GET.get(name) for name in ("event", "reverses")}
    if any(initial.values()):
        initial["date"] = timezone.localdate()
    form = TransactionForm(
        forms.of_transaction(type_),
        posted(request),
        initial=initial,
        relatives=person.relatives.order_by("search_key"),
    )
    return in_two_steps(
        request,
        form,
        person,
        lambda stated: transactions.preview(user, person_id, type_, stated),
        lambda stated: transactions.book(user, person_id, type_, stated),
    )


def in_two_steps(
    request: HttpRequest,
    form: TransactionForm,
    person: Person,
    preview: Callable[[Stated], Preview],
    book: Callable[[Stated], Outcome],
) -> HttpResponse:
    step, effect = request.POST.get("step"), None
    if form.is_valid() and step != "change":
        stated, once = form.stated, request.POST.get("once")
        with refusals(form):
            if step == "book" and once:
                outcome = book(stated | {"reference": stated["reference"].strip() or once})
                return _after(request, person.pk, outcome)
            effect = preview(stated)
    target = effect and _target(request, person.pk, effect)
    return page(
        request, "book", person=person, form=form, preview=effect, once=new_reference(), told=target
    )


@bookers
def new_member(request: HttpRequest) -> HttpResponse:
    form = TransactionForm(forms.of_new_member(), posted(request))
    step, context = request.POST.get("step"), {}
    if form.is_valid() and step != "change":
        with refusals(form):
            created = members.create(request.user, form.stated, dry_run=step != "book")
            if step == "book":
                messages.success(request, _("The member has been added."))
                return redirect("staff:member", created.member.identity.id)
            context = {"created": created, "amounts": figures.groups(created.member.figures)}
    return page(request, "new_member", form=form, **context)


def _after(request: HttpRequest, person_id: int, outcome: Outcome) -> HttpResponse:
    if outcome.approval:
        messages.info(request, _("This now waits for a second person. Nothing is booked yet."))
        return redirect("staff:approval", outcome.approval.pk)
    messages.success(request, _("The transaction is booked."))
    for warning in outcome.preview.warnings:
        messages.warning(request, sentence(warning))
    return redirect("staff:member", person_id)


def _target(request: HttpRequest, person_id: int, preview: Preview) -> list[events.Told]:
    """The events that a reversal or an acceptance concerns, since a number says little."""
    name = preview.transaction.reverses or preview.transaction.event
    entries = members.timeline(request.user, person_id) if name else []
    return [
        events.tell(each, preview.names)
        for each in entries
        if name in (each.entry.reference, each.entry.row.version, f"#{each.entry.row.version}")
    ]
