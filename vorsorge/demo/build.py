"""Builds the sample fund the way a real one is built: from files, year by year."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Final

from django.conf import settings
from django.utils import timezone

from vorsorge.accounts import fund, rule_changes
from vorsorge.demo import books, money_in, payments, payroll, tables
from vorsorge.demo.life import EMPLOYERS, FIRST_YEAR, Row
from vorsorge.demo.population import sample
from vorsorge.exchange import members_file, pensioners_file, transactions_file
from vorsorge.members import employers
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.rules.documents import read_toml
from vorsorge.rules.errors import Refusal
from vorsorge.rules.law import enacted_years
from vorsorge.rules.measures import Measure
from vorsorge.rules.money import pct
from vorsorge.tasks import operations
from vorsorge.tasks.dispatch import Watcher
from vorsorge.tasks.models import Run

_DECISIONS: Final = (
    ("comfort", 2022, Measure.CONTRIBUTION_REDUCTION, "5"),
    ("classic", 2023, Measure.RECOVERY_CONTRIBUTION, "1"),
    ("classic", 2023, Measure.INTEREST_CUT, "0.25"),
    ("classic", 2025, Measure.MANDATORY_INTEREST, "1.5"),
    ("bvg-minimum", 2025, Measure.PENSION_INCREASE, "1"),
)


@dataclass(frozen=True)
class Built:
    last_year_end: Run
    folder: Path
    example: str
    """The AHV number of a member worth looking at."""


def build(members: int, actor: str, watch: Watcher | None = None) -> Built:
    """A repeat changes nothing, and a repeat with more members adds them."""
    if set(employers.names().values()) - set(EMPLOYERS):
        raise Refusal(
            "this database holds a real fund; point VORSORGE_HOME (and VORSORGE_DATABASE_URL) "
            "at an empty one for the sample"
        )
    from vorsorge.demo import ias19, resets, valuing  # with numpy, which slows a command's start

    today = timezone.localdate()
    last_year = min(today.year - 1, max(enacted_years()))
    folder = settings.HOME / "sample-files"
    folder.mkdir(exist_ok=True)
    _plans(folder, last_year, actor)
    books.set_up(folder, last_year, actor)

    people = sample(members)
    path = tables.write(folder / "members.csv", members_file.COLUMNS, people.members)
    members_file.import_members(path, actor, create_employers=True)
    path = tables.write(folder / "pensioners.csv", pensioners_file.COLUMNS, people.pensioners)
    pensioners_file.import_pensioners(path, actor, create_employers=True)

    def book(name: str, rows: Sequence[Row]) -> None:
        path = tables.write(folder / name, transactions_file.COLUMNS, rows)
        transactions_file.import_transactions(path, actor, create_employers=True)

    book("transactions.csv", people.transactions)
    *_, run = operations.close_year(last_year, actor, catch_up=True, watch=watch)
    book("late-transactions.csv", people.late_transactions)
    resets.reset_point_values(actor, watch)
    *_, run = operations.close_year(last_year, actor, watch=watch)
    money_in.invoice(members, actor)
    if today.year in fund.current().rules.laws:
        operations.credit(today.replace(day=1) - ONE_DAY, actor, watch=watch)
        payroll.declare(folder, today, actor)
    payments.pay(folder, people.quiet, actor)
    money_in.receive(folder, people.members[0]["ahv_number"], actor)
    for kind in (valuing, ias19):
        kind.value_years(range(last_year - 1, last_year + 1), folder, actor, watch)
    books.keep(last_year, actor, watch)
    return Built(run, folder, people.members[0]["ahv_number"])


def _plans(folder: Path, last_year: int, actor: str) -> None:
    proposals = []
    for source in sorted(files("vorsorge.demo").joinpath("plans").iterdir(), key=str):
        text = source.read_text(encoding="utf-8")
        (folder / source.name).write_text(text, encoding="utf-8")
        proposals.append(read_toml(text))
    for stated in proposals:
        if proposal := rule_changes.propose_plan(stated):
            operations.change_rules(proposal, actor)

    for code, year, measure, percent in _DECISIONS:
        if proposal := rule_changes.propose_rate(code, year, pct(percent), measure):
            operations.change_rules(proposal, actor)

    # The sample's board grants the legal minimum in years that its files do not reach.
    for year in range(FIRST_YEAR, last_year + 1):
        for code in {stated["code"] for stated in proposals}:
            rules = fund.current().rules
            if any(terms.interim for terms in rules.terms_in(code, year)):
                rate = rules.law(year).minimum_interest_pct
                if proposal := rule_changes.propose_rate(code, year, rate):
                    operations.change_rules(proposal, actor)
