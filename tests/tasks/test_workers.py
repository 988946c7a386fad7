"""`vorsorge worker` and `vorsorge beat` as real processes."""

import shelve
from contextlib import ExitStack
from datetime import timedelta
from urllib.parse import urlsplit

import pytest

from tests.processes import Site, closed_port, until
from tests.tasks import staff
from tests.tasks.staff import assert_closed_once, assert_full_report

CLOSE = ("close-year", 2024, "--json")
CHUNKS = 3


@pytest.fixture
def fund(shared_fund):
    staff.hire(shared_fund)
    return shared_fund


def queued(site, command, tasks=CHUNKS):
    return command.wait_for(lambda: site.redis.llen(site.queue) >= tasks, "a full queue")


def test_two_workers_share_a_run_whose_chunks_are_all_delivered_twice(site, fund):
    site.use_broker()
    commands = [queued(site, site.start(*CLOSE), times * CHUNKS) for times in (1, 2)]

    workers = [site.worker(hold_at=1) for _ in range(2)]
    if site.database_url:  # both at once; SQLite has one writer at a time
        for worker in workers:
            worker.held()
    for worker in workers:
        worker.release()

    for command in commands:
        assert_full_report(command.json())
    until(lambda: sum(each.stderr.count(" succeeded ") for each in workers) == 2 * CHUNKS, "all")
    assert_closed_once(fund)
    assert [worker.stop() for worker in workers] == [0, 0]


def test_another_worker_takes_over_from_one_killed_in_a_chunk(site, fund):
    site.use_broker()
    doomed, command = site.worker(hold_at=2), site.start(*CLOSE)
    doomed.held().kill()
    command.kill()
    assert staff.postings("year_end") == [1, 1]

    site.worker()

    assert_full_report(site.start(*CLOSE).json())
    assert_closed_once(fund)


def test_a_waiting_command_fills_an_emptied_queue_again(site, fund):
    site.use_broker()
    worker = site.worker(hold_at=1).logged(" ready.")
    first = site.start(*CLOSE)
    worker.held()
    queued(site, first, CHUNKS - 1).kill()
    command = queued(site, site.start(*CLOSE, patience=1), 2 * CHUNKS - 1)

    site.redis.delete(site.queue)
    worker.release()

    assert_full_report(command.json())
    assert_closed_once(fund)


def test_without_a_worker_of_its_own_a_run_is_refused_and_kept(site, fund, initialised):
    site.use_broker()
    with ExitStack() as stack:
        (site.folder / "other").mkdir()
        other_fund = Site(site.folder / "other", stack, copy_of=initialised)
        other_fund.use_broker()
        stranger = other_fund.worker().logged(" ready.")

        refusal = site.start(*CLOSE, patience=0).refusal()

        assert "work_chunk[" not in stranger.stderr
    assert "no worker answers; start one with `vorsorge worker`. Run 1 is kept" in refusal
    assert staff.postings("year_end") == []
    fund.run("resume")
    assert_closed_once(fund)


def test_an_unreachable_broker_is_named_and_the_run_is_kept(site, fund):
    with closed_port() as port:
        broker = f"redis://:secret@127.0.0.1:{port}/0"
        refusal = site.start(*CLOSE, VORSORGE_BROKER_URL=broker).refusal()

    assert "the broker in VORSORGE_BROKER_URL cannot be reached" in refusal
    assert "secret" not in refusal
    assert fund.close_year(2024)["run"] == 1
    assert_closed_once(fund)


def test_a_broker_that_says_no_is_named(site, fund):
    site.use_broker()
    no_such_number = urlsplit(site.broker_url)._replace(path="/999999").geturl()

    command = site.start(*CLOSE, VORSORGE_BROKER_URL=no_such_number)

    assert "the broker in VORSORGE_BROKER_URL" in command.refusal()


def test_a_worker_without_a_broker_is_refused(site, fund):
    assert "set VORSORGE_BROKER_URL" in site.worker().refusal()


def miss_a_night(home):
    with shelve.open(str(home / "beat-schedule"), writeback=True) as stored:
        for entry in stored["entries"].values():
            entry.last_run_at -= timedelta(days=2)


@pytest.mark.parametrize("with_worker", [False, True])
def test_beat_starts_stops_and_makes_up_for_a_missed_night(site, fund, with_worker):
    january = "2025-01-02T09:00+01:00"
    if with_worker:
        site.use_broker()
        site.worker(now=january)
    assert site.start("beat", now=january).scheduling().stop() == 0
    miss_a_night(site.home)

    beat = site.start("beat", now=january)

    beat.wait_for(lambda: fund.json("status")["closed_through"], "the year-end")
    until(lambda: not fund.json("status")["unfinished_runs"], "the month's crediting")
    assert beat.stop() == 0
    assert_closed_once(fund)
