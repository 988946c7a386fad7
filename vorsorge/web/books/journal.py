"""The pages of the books: periods, balances, entries, the operating account and the settings."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, URLResolver, include, path
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from vorsorge.books.chart import AccountRole
from vorsorge.exchange.journal_files import Form
from vorsorge.office import access
from vorsorge.office.books import journal, setup
from vorsorge.office.roles import Right
from vorsorge.rules.errors import Refusal
from vorsorge.web.access import allow
from vorsorge.web.books import legal_reports
from vorsorge.web.forms import refusals, sentence
from vorsorge.web.navigation import Entry
from vorsorge.web.results import follow, shows
from vorsorge.web.staff.pages import number, posted


class SettingsForm(forms.Form):
    file = forms.FileField(label=_("New settings, as a TOML file"))


def page(request: HttpRequest, name: str, **context: Any) -> HttpResponse:
    return render(request, f"books/journal/{name}.html", context | {"here": name})


@allow(Right.READ_FUND, change=Right.RUN)
def overview(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        return redirect("fund:run", journal.journalise(request.user))
    return page(request, "periods", books=journal.overview(request.user))


@allow(Right.READ_FUND, change=())
def balance(request: HttpRequest, period: str) -> HttpResponse:
    found = journal.trial_balance(request.user, period)
    return page(request, "balance", found=found, closed=journal.is_closed(request.user, period))


@allow(Right.RUN)
def close(request: HttpRequest, period: str) -> HttpResponse:
    closed, form = journal.is_closed(request.user, period), forms.Form(posted(request))
    if form.is_bound and form.is_valid():
        with refusals(form):
            return follow(request, journal.close.start(request.user, period))
    return page(request, "close", period=period, closed=closed, form=form)


@shows(journal.close)
def _closed(request: HttpRequest, found: journal.ClosedPeriods) -> HttpResponse:
    messages.success(request, _("The period is closed."))
    return redirect("books:journal")


@allow(Right.READ_FIGURES)
@require_POST
def export(request: HttpRequest, period: str) -> HttpResponse:
    asked = request.POST.get("as")
    form: Form = "xlsx" if asked == "xlsx" else "csv"
    return follow(request, journal.export.start(request.user, period, form, asked == "summary"))


@allow(Right.READ_FIGURES, change=())
def entries(request: HttpRequest, period: str) -> HttpResponse:
    try:
        role = AccountRole(key) if (key := request.GET.get("account")) else None
    except ValueError:
        raise access.Missing from None
    found = journal.entries(request.user, period, role, after=number(request))
    account = role and journal.account(request.user, period, role)
    return page(request, "entries", period=period, page=found, account=account)


@allow(Right.READ_FIGURES, change=())
def entry(request: HttpRequest, entry_id: int) -> HttpResponse:
    events = journal.events(request.user, entry_id, after=number(request))
    return page(request, "entry", entry=journal.entry(request.user, entry_id), page=events)


@allow(Right.READ_FUND, change=())
def operating_account(request: HttpRequest) -> HttpResponse:
    periods = journal.overview(request.user).periods
    years = sorted({int(each.month[:4]) for each in periods})
    year = asked if (asked := number(request, "year")) in years else max(years, default=None)
    found = year and journal.operating_account(request.user, year)
    return page(request, "operating", found=found, years=years)


@allow(Right.READ_FUND)
def reconciliation(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        try:
            return follow(request, journal.reconcile.start(request.user))
        except Refusal as refusal:
            messages.error(request, sentence(refusal))
    return page(request, "reconciliation")


@shows(journal.reconcile)
def _reconciled(request: HttpRequest, found: journal.Reconciliation) -> HttpResponse:
    differs = any(each.difference for each in found.today)
    return page(request, "reconciliation", found=found, differs=differs)


@allow(Right.READ_FUND, change=Right.CHANGE_RULES)
def settings(request: HttpRequest) -> HttpResponse:
    form = SettingsForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusals(form):
            done = setup.record(request.user, form.cleaned_data["file"])
            if done.approval_id:
                messages.success(
                    request, _("The settings now wait for a second person's approval.")
                )
                return redirect("staff:approval", done.approval_id)
            messages.success(
                request, _("Recorded.") if done.changed else _("This is recorded already.")
            )
            return redirect("books:settings")
    return page(request, "settings", form=form, found=setup.get(request.user))


ENTRIES = (
    Entry(_("Books"), "books:journal", _("Money")),
    Entry(_("Legal reports"), "books:legal_reports", _("Money")),
)
urlpatterns: list[URLPattern | URLResolver] = [
    path("", overview, name="journal"),
    path("periods/<str:period>/", balance, name="trial_balance"),
    path("periods/<str:period>/close/", close, name="close_period"),
    path("periods/<str:period>/export/", export, name="export_journal"),
    path("periods/<str:period>/entries/", entries, name="journal_entries"),
    path("entries/<int:entry_id>/", entry, name="journal_entry"),
    path("operating-account/", operating_account, name="operating_account"),
    path("reconciliation/", reconciliation, name="reconciliation"),
    path("settings/", settings, name="settings"),
    path("reports/", include(legal_reports.urlpatterns)),
]
