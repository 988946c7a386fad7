from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _
from msgspec import Struct

from vorsorge.office.access import User
from vorsorge.office.fund import checks, overview, plans, questions, surplus, years
from vorsorge.office.fund import inputs as records
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.web.api import inputs
from vorsorge.web.api.inputs import Files, Input, Moment
from vorsorge.web.api.operations import Router
from vorsorge.web.api.problems import Malformed
from vorsorge.web.api.resources.runs import Started

api = Router("The fund")

NewSurplus = inputs.of_fields("NewSurplus", questions.SURPLUS.fields)


class Recorded(Struct):
    changed: bool
    """False if the latest record says the same."""


class ProfileFile(Input, kw_only=True):
    file: Files
    """One TOML file."""


class Issued(Input, kw_only=True):
    known_at: Moment | None = None


class OnDay(Input, kw_only=True):
    on: date | None = None
    """By default today."""


@api.get("fund/", Right.READ_FUND)
def get_overview(user: User) -> overview.Overview:
    return overview.get(user)


@api.get("fund/profile/", Right.READ_FUND)
def get_profile(user: User) -> Page[plans.Setting]:
    """What statements say about the fund."""
    return Page(records.profile(user))


@api.post("fund/profile/", Right.CHANGE_RULES)
def record_profile(user: User, body: ProfileFile) -> Recorded:
    if len(body.file) > 1:
        raise Malformed.by(_("This is given more than once."), "file")
    return Recorded(records.record_profile(user, records.read_document(user, body.file[0])))


@api.get("years/", Right.READ_FUND)
def list_years(user: User) -> Page[years.YearTotal]:
    """Those that are closed."""
    return Page(years.listing(user))


@api.get("years/<int:year>/", Right.READ_FUND)
def get_year_report(user: User, year: int) -> years.YearReport:
    """With all later corrections."""
    return years.report(user, year)


@api.get("years/<int:year>/issued/", Right.READ_FUND)
def get_issued_year_report(user: User, year: int, query: Issued) -> years.YearReport:
    """As the last year-end reported it, or the last by a moment."""
    return years.issued(user, year, query.known_at)


@api.start("surpluses/", Right.BOOK)
def share_surplus(user: User, body: NewSurplus) -> Started:  # type: ignore[valid-type]
    """Among the insured members, in proportion to their balances."""
    return Started.by(user, surplus.share.start(user, Input.stated(body)))


@api.get("surpluses/runs/<int:run_id>/", Right.BOOK)
def get_shared_surplus(user: User, run_id: int) -> surplus.Shared:
    return surplus.share.report(user, run_id)


@api.start("surpluses/preview/", Right.BOOK)
def preview_surplus(user: User, body: NewSurplus) -> Started:  # type: ignore[valid-type]
    return Started.by(user, surplus.preview.start(user, Input.stated(body)))


@api.get("surpluses/preview/<int:run_id>/", Right.BOOK)
def get_surplus_preview(user: User, run_id: int) -> surplus.Shared:
    return surplus.preview.report(user, run_id)


@api.start("checks/legal-minimum/", Right.READ_FIGURES)
def compare_with_legal_minimum(user: User, body: OnDay) -> Started:
    return Started.by(user, checks.compare.start(user, body.on or timezone.localdate()))


@api.get("checks/legal-minimum/<int:run_id>/", Right.READ_FIGURES)
def get_comparison(user: User, run_id: int) -> checks.Comparison:
    return checks.compare.report(user, run_id)


@api.start("checks/ledger/", Right.READ_MEMBERS)
def verify_ledger(user: User) -> Started:
    """Replays every event, and changes nothing."""
    return Started.by(user, checks.verify.start(user))


@api.get("checks/ledger/<int:run_id>/", Right.READ_MEMBERS)
def get_verification(user: User, run_id: int) -> checks.Verified:
    return checks.verify.report(user, run_id)


@api.start("checks/ledger/rebuild/", Right.RUN)
def rebuild_ledger(user: User) -> Started:
    """Restores all stored state from the events."""
    return Started.by(user, checks.rebuild.start(user))


@api.get("checks/ledger/rebuild/<int:run_id>/", Right.RUN)
def get_rebuild(user: User, run_id: int) -> checks.Verified:
    return checks.rebuild.report(user, run_id)
