"""What the benchmarks have the ledger do, through its services. For `processes.call`."""

from datetime import date
from pathlib import Path
from random import Random

from django.conf import settings

from benchmarks import population
from benchmarks.population import YEAR, Insured
from benchmarks.processes import Timed
from vorsorge.accounts.domain.cases.entry import Entered
from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.events import Cause, Dated, Event, Posted, Registered
from vorsorge.accounts.domain.folios import Amounts
from vorsorge.accounts.domain.state import replay as replayed
from vorsorge.accounts.models import ClosedYear
from vorsorge.accounts.store import bulk, streams
from vorsorge.accounts.store.writer import writing
from vorsorge.demo.population import ahv_number
from vorsorge.exchange.members_file import import_members
from vorsorge.exchange.transactions_file import import_transactions
from vorsorge.rules.calendar import month_end
from vorsorge.rules.money import WHOLE, plain
from vorsorge.tasks import operations, runs

_ACTOR = "benchmark"


def credit_months() -> None:
    for month in population.MONTHS:
        operations.credit(month_end(date(YEAR, month, 1)), _ACTOR)


def close_year(year: int = YEAR) -> Timed:
    """From planning the run to its stored report."""
    timed = Timed()
    with timed.running():
        (run,) = operations.close_year(year, _ACTOR)
    report = runs.result_of(run).report
    timed.totals = {
        "members": report.members,
        "interest": plain(report.total.interest),
        "closing_balance": plain(report.total.closing),
    }
    return timed


def append(size: int) -> Timed:
    """Each member's events through November, hashed and chained, a chunk in a transaction."""
    timed = Timed(totals={"events": 0})
    for chunk in bulk.chunked(enumerate(population.insured(size), start=1)):
        prepared = [(stream, member, _postings(member)) for stream, member in chunk]
        with timed.running(), writing(_ACTOR) as writer:
            for stream, member, postings in prepared:
                events = _events(member, postings)
                writer.append(stream, None, events)
                timed.totals["events"] += len(events)
    return timed


def _postings(member: Insured) -> list[tuple[date, Amounts]]:
    return [
        (day, {Account(key): {Kind(k): n for k, n in own.items()} for key, own in amounts.items()})
        for day, amounts in member.postings()
    ]


def _events(member: Insured, postings: list[tuple[date, Amounts]]) -> list[Dated[Event]]:
    entry, plan, employer = member.entry, member.plan, member.employer
    return [
        Dated(1, entry, Registered(date(YEAR - member.age, 1, 15), "f")),
        Dated(2, entry, Entered(1, employer, plan, member.salary, WHOLE)),
        *(
            Dated(version, day, Posted(1, plan, employer, Cause.CREDIT, amounts))
            for version, (day, amounts) in enumerate(postings, start=3)
        ),
    ]


def replay() -> Timed:
    """Every member's state from the events alone."""
    timed, events, balance = Timed(), 0, 0
    with timed.running():
        for chunk in streams.in_chunks(streams.member_heads()):
            for rows in streams.events(chunk).values():
                state = replayed(streams.history(rows))
                events += state.version
                balance += state.posted_balance(Account.PLAN)
    timed.totals = {"events": events, "balance": balance}
    return timed


def live_through(size: int, years: range, balances: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Members enter in the first year, get a salary notice in each, and all but the last is closed.

    Takes each balance with its BVG share at the entry, and returns them as the last year opens.
    """
    path, random = Path(settings.HOME) / "rows.csv", Random(YEAR)
    people = [(ahv_number(n), random.randint(1964, 1968), random.choice("fm")) for n in range(size)]
    population.write(
        path,
        (
            {"ahv_number": number, "last_name": "Muster", "first_name": "Kim", "sex": sex}
            | {"birth_date": f"{born}-06-15", "employer": "Beispiel AG", "plan": "bvg-minimum"}
            | {"entry_date": f"{years[0]}-01-01", "salary": "30000"}
            | {"opening_balance": plain(balance), "opening_bvg_balance": plain(share)}
            for (number, born, sex), (balance, share) in zip(people, balances, strict=True)
        ),
    )
    import_members(path, _ACTOR, create_employers=True)
    for year in years:
        random = Random(year)
        population.write(
            path,
            (
                {"reference": f"{number}/{year}", "ahv_number": number, "type": "salary"}
                | {"date": f"{year}-01-01", "amount": str(random.randint(30_000, 120_000))}
                for number, _, _ in people
            ),
        )
        import_transactions(path, _ACTOR)
        if year != years[-1]:
            close_year(year)
    lines = ClosedYear.objects.filter(year=years[-1] - 1).order_by("stream")
    return list(lines.values_list("closing", "bvg_closing"))
