from typing import Annotated

from django.utils.translation import gettext as _
from msgspec import Meta, Struct

from vorsorge.books.chart import AccountRole
from vorsorge.books.journal.balances import TrialBalance
from vorsorge.books.journal.operating import OperatingAccount
from vorsorge.books.reports.models import Notice
from vorsorge.exchange.journal_files import Form
from vorsorge.office import access
from vorsorge.office.access import Identity, User
from vorsorge.office.books import journal, legal_reports, setup
from vorsorge.office.books.legal_reports import HomeNotice
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.language import Language
from vorsorge.web.api.inputs import Files, Id, Input, OfYear, Paged
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import File, Pdf
from vorsorge.web.api.problems import Malformed
from vorsorge.web.api.resources.runs import Started

api = Router("Books and legal reports")

PeriodName = Annotated[str, Meta(pattern=r"^(19|20|21)[0-9]{2}(-[0-9]{2})?$", examples=["2025-03"])]


class SettingsFile(Input, kw_only=True):
    file: Files
    """One TOML file."""


class OfPeriod(Input, kw_only=True):
    period: PeriodName
    """A month or a year."""


class JournalEntries(Paged, kw_only=True):
    period: PeriodName
    account: AccountRole | None = None


class JournalExport(OfPeriod, kw_only=True):
    format: Form = "csv"
    summary: bool = False
    """One line a month for each pair of accounts."""


class JanuaryList(OfYear, kw_only=True):
    format: Form = "csv"


class ContactState(Input, kw_only=True):
    member_id: Id
    out_of_contact: bool


class ContactNoted(Struct):
    member_id: int
    out_of_contact: bool


class HomeNotices(Paged, kw_only=True):
    status: Notice.Status | None = None


class NoticeDetails(Input, kw_only=True):
    office: str | None = None
    """The recipient's address, in lines. The land register's is required."""
    estate: str | None = None
    """The property's municipality and number. The land register requires it."""
    language: Language | None = None


@api.get("books/", Right.READ_FUND)
def get_books(user: User) -> journal.BooksOverview:
    return journal.overview(user)


@api.get("books/settings/", Right.READ_FUND)
def get_books_settings(user: User) -> setup.BooksSettings:
    return setup.get(user)


@api.post("books/settings/", Right.CHANGE_RULES)
def record_books_settings(user: User, body: SettingsFile) -> setup.SettingsRecorded:
    """A new bank account waits for a second person."""
    if len(body.file) > 1:
        raise Malformed.by(_("This is given more than once."), "file")
    return setup.record(user, body.file[0])


@api.start("books/journalising/", Right.RUN)
def journalise(user: User) -> Started:
    return Started.by(user, journal.journalise(user))


@api.start("books/closings/", Right.RUN)
def close_period(user: User, body: OfPeriod) -> Started:
    """With all periods before it, and for good. Its events must be journalised first."""
    return Started.by(user, journal.close.start(user, body.period))


@api.start("books/exports/", Right.READ_FIGURES)
def export_journal(user: User, body: JournalExport) -> Started:
    """A closed period always gives the same file."""
    return Started.by(user, journal.export.start(user, body.period, body.format, body.summary))


@api.get("books/trial-balance/", Right.READ_FUND)
def get_trial_balance(user: User, query: OfPeriod) -> TrialBalance:
    """Credit balances are negative."""
    return journal.trial_balance(user, query.period)


@api.get("books/entries/", Right.READ_FIGURES)
def list_journal_entries(user: User, query: JournalEntries) -> Page[journal.JournalEntry]:
    """With `account`, that account's sheet."""
    return journal.entries(user, query.period, query.account, **query.page)


@api.get("books/entries/<int:entry_id>/", Right.READ_FIGURES)
def get_journal_entry(user: User, entry_id: int) -> journal.JournalEntry:
    return journal.entry(user, entry_id)


@api.get("books/entries/<int:entry_id>/events/", Right.READ_FIGURES)
def list_entry_events(user: User, entry_id: int, query: Paged) -> Page[journal.EventShare]:
    """They add up to an entry whose source is the ledger."""
    return journal.events(user, entry_id, **query.page)


@api.get("books/operating-account/", Right.READ_FUND)
def get_operating_account(user: User, query: OfYear) -> OperatingAccount:
    """Its insurance part, under Swiss GAAP FER 26."""
    return journal.operating_account(user, query.year)


@api.start("books/reconciliations/", Right.READ_FUND)
def reconcile_books(user: User) -> Started:
    return Started.by(user, journal.reconcile.start(user))


@api.get("books/reconciliations/<int:run_id>/", Right.READ_FUND)
def get_reconciliation(user: User, run_id: int) -> journal.Reconciliation:
    return journal.reconcile.report(user, run_id)


@api.get("legal-reports/", Right.READ_FUND)
def get_legal_reports(user: User, query: OfYear) -> legal_reports.YearlyReports:
    """As they were last gathered."""
    if (found := legal_reports.of_year(user, query.year)) is None:
        raise access.Missing
    return found


@api.start("legal-reports/", Right.RUN)
def gather_legal_reports(user: User, body: OfYear) -> Started:
    return Started.by(user, legal_reports.gather(user, body.year))


@api.start("legal-reports/january-lists/", Right.READ_MEMBERS)
def export_january_list(user: User, body: JanuaryList) -> Started:
    """All who had a balance in December of a year whose reports are gathered."""
    return Started.by(user, legal_reports.january_list.start(user, body.year, body.format))


@api.get("legal-reports/out-of-contact/", Right.READ_MEMBERS)
def list_out_of_contact(user: User) -> Page[Identity]:
    return Page(legal_reports.out_of_contact(user))


@api.post("legal-reports/out-of-contact/", Right.BOOK)
def note_contact(user: User, body: ContactState) -> ContactNoted:
    legal_reports.note_contact(user, body.member_id, lost=body.out_of_contact)
    return ContactNoted(body.member_id, body.out_of_contact)


@api.get("home-notices/", Right.READ_MEMBERS)
def list_home_notices(user: User, query: HomeNotices) -> Page[HomeNotice]:
    """They arise when a withdrawal for a home or a repayment is journalised."""
    return legal_reports.notices(user, status=query.status, **query.page)


@api.post("home-notices/<int:notice_id>/issue/", Right.BOOK)
def issue_home_notice(user: User, notice_id: int, body: NoticeDetails) -> HomeNotice:
    return legal_reports.issue(user, notice_id, **body.stated())


@api.post("home-notices/<int:notice_id>/not-needed/", Right.BOOK)
def drop_home_notice(user: User, notice_id: int) -> HomeNotice:
    return legal_reports.drop(user, notice_id)


@api.get("home-notices/<int:notice_id>/pdf/", Right.READ_MEMBERS)
def download_home_notice(user: User, notice_id: int) -> Pdf:
    return File.of(legal_reports.pdf(user, notice_id))
