"""Year-ends that are hit while they write. Nobody repeats the command, and nobody resumes them.

VORSORGE_TEST_FAULTS names the rounds, such as 0-99 or 17. Round 0 has every fault once. Each other
round draws its faults, and where they strike, from its number.
"""

import json
import os
from contextlib import ExitStack
from decimal import Decimal
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import psycopg
import pytest
from django.conf import settings
from django.test import override_settings

from tests.faults.plant import APPLICATION, DATABASE, Plant
from tests.fund import Fund
from tests.processes import CHUNK_SIZE, LIMIT_SECONDS, until
from tests.tasks import staff
from vorsorge.accounts.models import FUND_STREAM, StoredEvent
from vorsorge.tasks.models import Run

ASKED = os.environ.get("VORSORGE_TEST_FAULTS", "")
_first, _, _last = (ASKED or "0").partition("-")
ROUNDS = range(int(_first), int(_last or _first) + 1)

MEMBERS = 12
TRANSFER = Decimal("1006.25")  # 1,000 on 30 June, and half a year's interest at 1.25%
FAULTS = (
    "deliver twice",
    "book",
    "kill child",
    "restart PostgreSQL",
    "crash PostgreSQL",
    "flush Redis",
    "kill command",
    "restart Redis",
    "kill worker",
)
SILENCING = {"restart Redis", "flush Redis", "kill worker"}
"""A waiting command may ask for workers just then, and give up. The run must not."""
FINISHED = "SELECT 1 FROM tasks_run WHERE finished_at IS NOT NULL"
FORBIDDEN = (
    "UPDATE event SET actor = ''",
    "DELETE FROM event",
    "TRUNCATE event",
    "ALTER TABLE event DISABLE TRIGGER ALL",
    "DROP TRIGGER event_is_append_only ON event",
    "DROP FUNCTION refuse_event_change CASCADE",
    "DROP TABLE event",
    "ALTER TABLE head ADD COLUMN other int",
    "CREATE TABLE other ()",
    "DELETE FROM django_migrations",
    "SET session_replication_role = replica",
)

pytestmark = [
    pytest.mark.database,
    pytest.mark.skipif(
        not (ASKED or settings.DATABASE_URL), reason="runs with PostgreSQL, or by `make faults`"
    ),
]


@pytest.fixture(scope="module")
def installed(django_db_blocker):
    with ExitStack() as stack:
        # Not in pytest's folder, which PostgreSQL's own user could not enter.
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="vorsorge-faults-")))
        folder.chmod(0o711)
        plant = Plant(folder, stack, lifetime=LIMIT_SECONDS * (len(ROUNDS) + 1))
        with django_db_blocker.unblock(), plant.connected(), override_settings(HOME=plant.home):
            members = staff.hire(fund := Fund(folder), MEMBERS)
        plant.start_services()
        yield plant, fund, members


@pytest.fixture
def plant(installed, django_db_blocker, settings):
    plant, *_ = installed
    settings.HOME = plant.home
    with django_db_blocker.unblock(), plant.connected():
        yield plant
    plant.set_trap([])
    for process in [*plant.workers, plant.beat]:  # pytest shows it for a round that fails
        print(process.folder.name, *process.stderr.splitlines()[-12:], sep="\n")


def plan_of(seed):
    """The faults, the streams whose writing they hit, and the members for whom a clerk books."""
    random = Random(seed)
    faults = random.choices(FAULTS, k=random.randint(2, 4)) if seed else FAULTS
    first = random.randrange(1, MEMBERS, CHUNK_SIZE) if seed else 1 + CHUNK_SIZE
    at_the_close = seed and random.random() < 0.2
    streams = [FUND_STREAM] if at_the_close else range(first, MEMBERS + 1)
    return faults, streams, [[random.randrange(MEMBERS), first - 1, 0, -1] for _ in faults]


@pytest.mark.parametrize("seed", ROUNDS)
def test_a_year_end_finishes_by_itself_with_nothing_lost_or_doubled(installed, plant, seed):
    _, fund, members = installed
    faults, streams, payees = plan_of(seed)
    print(faults, "at the streams", streams)
    expected, bookings = dict.fromkeys(members, staff.CLOSING), []
    if seed != ROUNDS[0]:
        plant.reset()
    plant.set_trap(streams)

    command = plant.start("close-year", 2024, "--json")
    for fault, numbers in zip(faults, payees, strict=True):
        victim, *_ = until(plant.trapped, f"a transaction to hit with {fault!r}")
        if fault == "book":
            chosen = [members[number] for number in numbers]
            bookings += plant.book([transfer_file(fund, member) for member in chosen])
            for member in chosen:
                expected[member] += TRANSFER
        else:
            strike(plant, fault, victim, command)
    plant.set_trap([])

    until(lambda: plant.postgres.execute(FINISHED, DATABASE), "the end of the run")
    for booking in bookings:
        booking.result(LIMIT_SECONDS)
    if SILENCING.intersection(faults) and command.wait() == 1:
        assert "Run 1 is kept" in command.refusal()
    elif "kill command" not in faults:
        assert command.json()["members"] == MEMBERS
    assert_books(fund, expected)
    assert_confined(plant)
    for service in [*plant.workers, plant.beat]:
        assert service.popen.poll() is None
        assert all(json.loads(line)["message"] for line in service.stderr.split("\n")[:-1])


def transfer_file(fund, member):
    row = member.transaction("transfer_in", "2024-06-30", amount=1_000, bvg_amount=400)
    return fund.table(f"{row['reference']}.csv", [row])


def strike(plant, fault, victim, command):
    {
        "kill worker": lambda: plant.kill_worker(victim),
        "kill child": lambda: plant.kill_child(victim),
        "kill command": command.kill,
        "restart PostgreSQL": lambda: plant.restart_postgres(crash=False),
        "crash PostgreSQL": lambda: plant.restart_postgres(crash=True),
        "flush Redis": lambda: plant.lose_redis(restart=False),
        "restart Redis": lambda: plant.lose_redis(restart=True),
        "deliver twice": plant.deliver_again,
    }[fault]()


def assert_books(fund, expected):
    (run,) = Run.objects.all()
    assert (run.status, run.failures) == (Run.Status.DONE, {})
    closings = StoredEvent.objects.filter(type="year_closed").values_list("stream", flat=True)
    assert sorted(closings) == list(range(MEMBERS + 1))
    assert {member: member.balance("2024-12-31") for member in expected} == expected
    assert Decimal(fund.verify()["posted_balance"]) == sum(expected.values())


def assert_confined(plant):
    """All this was done by a role that may do none of these."""
    with psycopg.connect(plant.postgres.url(DATABASE, APPLICATION), autocommit=True) as session:
        for statement in FORBIDDEN:
            with pytest.raises(psycopg.errors.InsufficientPrivilege):
                session.execute(statement)
