"""The sample fund's profile and books."""

from datetime import timedelta
from importlib.resources import files
from pathlib import Path

from django.utils import timezone

from vorsorge.accounts import fund
from vorsorge.books import profile, setup
from vorsorge.books.journal import periods
from vorsorge.books.reports.models import Notice
from vorsorge.members.models import Contact, Person
from vorsorge.rules.calendar import add_months, year_start
from vorsorge.rules.documents import read_toml
from vorsorge.tasks.dispatch import Watcher, complete
from vorsorge.tasks.kinds.journal import plan_journalising, plan_reports


def set_up(folder: Path, last_year: int, actor: str) -> None:
    """The books start on a 1 January that lies at least a quarter back."""
    year = min((timezone.localdate() - timedelta(days=100)).year, last_year + 1)
    starts_on = known.starts_on if (known := setup.current()) else year_start(year)
    for name, record in (("profile.toml", profile.record), ("books.toml", setup.record)):
        text = files("vorsorge.demo").joinpath(name).read_text(encoding="utf-8")
        text = text.replace("{starts_on}", str(starts_on))
        (folder / name).write_text(text, encoding="utf-8")
        record(read_toml(text), actor)


def keep(last_year: int, actor: str, watch: Watcher | None = None) -> None:
    """Journalises, and leaves the last two months that have ended open."""
    today = timezone.localdate()
    complete(plan_journalising(actor), watch)
    _give_owners_an_address(actor)
    month = add_months(today.replace(day=1), -3)
    if today.year in fund.current().rules.laws and not periods.obstacles(month, today):
        periods.close(month, actor)
    complete(plan_reports(last_year, actor), watch)


def _give_owners_an_address(actor: str) -> None:
    """The notice to the tax administration needs it."""
    home = {"street": "Eigenheimweg", "postcode": "3000", "town": "Bern", "country": "CH"}
    for owner in Person.objects.filter(pk__in=Notice.objects.values("person"), contacts=None):
        Contact.objects.create(
            person=owner, house_number="7", recorded_at=timezone.now(), actor=actor, **home
        )
