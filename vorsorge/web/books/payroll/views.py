"""Staff review declarations and exit data. An employer sends its own and follows them."""

from typing import Any, Final

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from vorsorge.books.payroll.drafts import Verdict
from vorsorge.books.payroll.models import Proposal
from vorsorge.books.payroll.reviewing import Acceptance
from vorsorge.office import access, exports
from vorsorge.office.books import payroll, payroll_files
from vorsorge.office.roles import Right
from vorsorge.rules.errors import Refusal
from vorsorge.web import results
from vorsorge.web.access import allow
from vorsorge.web.books.payroll.forms import (
    AmendForm,
    CodeForm,
    ExitDataForm,
    FileForm,
    OwnSalariesForm,
    SalariesForm,
)
from vorsorge.web.books.payroll.labels import address
from vorsorge.web.downloads import attachment
from vorsorge.web.forms import refusals, sentence
from vorsorge.web.staff.forms import ReasonForm
from vorsorge.web.staff.pages import number, one_of, posted, readers

_employers: Final = allow(Right.OWN_STAFF, change=Right.DECLARE)
_TABS: Final = (*Verdict, *Proposal.State.values[1:])


@readers
def declarations(request: HttpRequest) -> HttpResponse:
    form = SalariesForm(posted(request), request.FILES or None)
    if form.is_valid():
        stated = dict(form.cleaned_data)
        with refusals(form):
            run = payroll_files.send_salaries(
                request.user, employer_id=stated.pop("employer"), **stated
            )
            return results.follow(request, run)
    return _listing(request, form, exit_data=False)


@_employers
def own_declarations(request: HttpRequest) -> HttpResponse:
    form = OwnSalariesForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusals(form):
            run = payroll_files.send_salaries(request.user, **form.cleaned_data)
            return results.follow(request, run)
    return _listing(request, form, exit_data=False)


@readers
def transfers(request: HttpRequest) -> HttpResponse:
    form = FileForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusals(form):
            run = payroll_files.send_exit_data(request.user, form.cleaned_data["file"])
            return results.follow(request, run)
    return _listing(request, form, exit_data=True)


@allow(*payroll.READERS)
def template(request: HttpRequest) -> HttpResponseBase:
    book = payroll.template(request.user)
    return attachment(book.name, book.content, exports.CONTENT_TYPE)


@_employers
def own_declaration(request: HttpRequest, declaration_id: int) -> HttpResponse:
    found = payroll.rows(request.user, declaration_id, after=number(request))
    return _page(request, "own", declaration=payroll.get(request.user, declaration_id), page=found)


@readers
def declaration(request: HttpRequest, declaration_id: int) -> HttpResponse:
    user, step = request.user, request.POST.get("step")
    form = ReasonForm(request.POST if step == "decline" else None)
    if form.is_valid():
        with refusals(form):
            payroll.decline_rest(user, declaration_id, form.cleaned_data["reason"])
            return redirect(request.path)
    if step == "accept":
        try:
            return results.follow(request, payroll.accept_plausible.start(user, declaration_id))
        except Refusal as refusal:
            messages.error(request, sentence(refusal))
    tab = one_of(request, "show", _TABS)
    chosen: dict[str, Any] = {"verdict" if tab in tuple(Verdict) else "state": tab}
    page = payroll.proposals(user, declaration_id, after=number(request), **chosen)
    found = payroll.get(user, declaration_id)
    counts = found.states | (found.verdicts or {})
    return _page(
        request,
        "declaration",
        declaration=found,
        page=page,
        tab=tab,
        tabs=[(name, counts[name]) for name in _TABS if counts[name] or name == tab],
        routine=counts[Verdict.PLAUSIBLE] + counts[Verdict.UNCHANGED],
        form=form,
    )


@readers
def proposal(request: HttpRequest, proposal_id: int) -> HttpResponse:
    user, step = request.user, request.POST.get("step")
    found = payroll.proposal(user, proposal_id)
    back = redirect(
        "books:declaration" if found.notices else "books:transfer", found.declaration_id
    )
    accepting = forms.Form(request.POST if step == "accept" else None)
    accepting.fields["revision"] = forms.IntegerField()
    amending = AmendForm(found, request.POST if step == "amend" else None)
    declining = ReasonForm(request.POST if step == "decline" else None)
    if accepting.is_valid():
        with refusals(accepting):
            payroll.accept(user, proposal_id, accepting.cleaned_data["revision"])
            return back
    if amending.is_valid():
        stated = dict(amending.cleaned_data)
        with refusals(amending):
            payroll.amend(user, proposal_id, notice=int(stated.pop("notice", 1)), stated=stated)
            return redirect(request.path)
    if declining.is_valid():
        with refusals(declining):
            payroll.decline(user, proposal_id, declining.cleaned_data["reason"])
            return back
    return _page(
        request,
        "proposal",
        proposal=found,
        declaration=payroll.get(user, found.declaration_id),
        accepting=accepting,
        amending=amending,
        form=declining,
    )


@readers
def codes(request: HttpRequest, employer_id: int) -> HttpResponse:
    user = request.user
    if (forgotten := request.POST.get("forget")) is not None:
        with refusals(form := CodeForm({})):
            payroll.set_code(user, employer_id, forgotten, [])
            return redirect(request.path)
    elif (form := CodeForm(posted(request))).is_valid():
        code, *plans = form.cleaned_data.values()
        with refusals(form):
            payroll.set_code(user, employer_id, code, list(filter(None, plans)))
            return redirect(request.path)
    found, employer = payroll.codes(user, employer_id), access.employer(user, employer_id)
    return _page(request, "codes", codes=found, employer=employer, form=form)


@allow(Right.READ_MEMBERS)
def exit_data(request: HttpRequest, person_id: int) -> HttpResponseBase:
    """What the file would lack is said first, since a download can say nothing."""
    found = payroll.transfers(request.user, person_id)
    form, omissions = ExitDataForm(found, posted(request)), []
    if form.is_valid():
        with refusals(form):
            written = payroll.exit_data(request.user, person_id, **form.cleaned_data)
            if not (omissions := written.omissions) or "anyway" in request.POST:
                return attachment(written.name, written.content, "application/xml")
    who = access.identities(request.user, [person_id])[person_id]
    return _page(request, "exit_data", who=who, form=form if found else None, omissions=omissions)


def _page(request: HttpRequest, name: str, **context: Any) -> HttpResponse:
    return render(request, f"books/payroll/{name}.html", context)


def _listing(request: HttpRequest, form: forms.Form, *, exit_data: bool) -> HttpResponse:
    found = payroll.listing(request.user, exit_data=exit_data, after=number(request))
    sends = access.may(request.user, *payroll_files.SENDERS)
    return _page(request, "list", page=found, form=form if sends else None, exit_data=exit_data)


@results.shows(payroll_files.read_salaries)
@results.shows(payroll_files.read_exit_data)
def _received(request: HttpRequest, receipt: payroll_files.Receipt) -> HttpResponse:
    if receipt.repeated:
        messages.info(request, _("This file has come before. Nothing new was stored."))
    return redirect(address(payroll.get(request.user, receipt.declaration_id)))


@results.shows(payroll.accept_plausible)
def _accepted(request: HttpRequest, result: Acceptance) -> HttpResponse:
    messages.success(request, _("Proposals accepted: %(count)s.") % {"count": result.accepted})
    if result.overtaken:
        text = _("Left open, since the ledger has changed under them: %(count)s.")
        messages.warning(request, text % {"count": result.overtaken})
    return redirect(
        address(payroll.get(request.user, results.arguments(request)["declaration_id"]))
    )
