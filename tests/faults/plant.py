"""An installation as docs/production.md sets it up, and the faults that can befall it."""

import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count

import dj_database_url
from celery import Celery
from django.db import connection, connections

from tests.databases import connected_to
from tests.faults.servers import Postgres, Redis
from tests.faults.trapped import SIGN
from tests.processes import Process, until
from tests.test_manual import examples, section
from vorsorge.accounts.store.bulk import TRANSIENT
from vorsorge.exchange.transactions_file import import_transactions
from vorsorge.tasks.keys import key_prefix

DATABASE, OWNER, APPLICATION = "fund", "vorsorge_owner", "vorsorge"
QUEUE = f"{key_prefix(DATABASE)}vorsorge"


class Plant:
    def __init__(self, folder, stack, lifetime):
        self.folder, self.stack, self.lifetime, self.numbers = folder, stack, lifetime, count(1)
        self.home = folder / "home"
        self.postgres = stack.enter_context(Postgres(folder / "postgres", lifetime))
        self.redis = stack.enter_context(Redis(folder / "redis", lifetime))
        self.clerks = stack.enter_context(ThreadPoolExecutor(16))
        self._create_database()

    def _create_database(self):
        roles, privileges, restrictions = examples(section("production", "PostgreSQL"), "sql")
        for statement in roles.split(";")[:-1]:
            self.postgres.execute(statement)
        for role in (OWNER, APPLICATION):
            self.postgres.execute(f"ALTER ROLE {role} PASSWORD '{self.postgres.password}'")
        self.postgres.execute(privileges, DATABASE, OWNER)
        self.start("init", "--json", role=OWNER).json()
        self.postgres.execute(restrictions, DATABASE, OWNER)

    def start(self, *arguments, role=APPLICATION):
        (folder := self.folder / f"{arguments[0]}-{next(self.numbers)}").mkdir()
        command = [sys.executable, "-m", "tests.faults.trapped", self.lifetime, *arguments]
        environment = os.environ | {
            "VORSORGE_HOME": str(self.home),
            "VORSORGE_DATABASE_URL": self.postgres.url(DATABASE, role),
            "VORSORGE_BROKER_URL": self.redis.url,
        }
        process = Process(folder, list(map(str, command)), environment)
        self.stack.callback(process.kill)
        return process

    def start_services(self):
        """And keep the fund as it is now, for each round to start from."""
        connection.close()
        self.postgres.execute(f"CREATE DATABASE original TEMPLATE {DATABASE}")
        self.workers = [self.start("worker", "--concurrency=1") for _ in range(2)]
        self.beat = self.start("beat")

    def reset(self):
        self.postgres.execute(f"DROP DATABASE {DATABASE} WITH (FORCE)")
        self.redis.execute("DEL", QUEUE)
        self.postgres.execute(f"CREATE DATABASE {DATABASE} TEMPLATE original OWNER {OWNER}")

    @contextmanager
    def connected(self):
        """This process and its threads use the fund's database."""
        own = dj_database_url.parse(self.postgres.url(DATABASE, APPLICATION))
        with connected_to(DATABASE, **connections.configure_settings({"default": own})["default"]):
            yield

    def set_trap(self, streams):
        (self.home / "trap").write_text(" ".join(map(str, streams)))

    def trapped(self):
        """The processes that have written events and not committed them."""
        rows = self.postgres.execute(
            "SELECT query FROM pg_stat_activity WHERE backend_xid IS NOT NULL"
        )
        return sorted(int(query.partition(SIGN)[2]) for (query,) in rows if SIGN in query)

    def kill_worker(self, victim):
        """With its children. Another is started, as a service manager would."""
        (worker,) = (each for each in self.workers if each.popen.pid == os.getpgid(victim))
        worker.kill()
        self.workers[self.workers.index(worker)] = self.start("worker", "--concurrency=1")
        until(lambda: victim not in self.trapped(), "the end of its transaction")

    def kill_child(self, victim):
        """As the kernel does when memory runs out."""
        os.kill(victim, signal.SIGKILL)
        until(lambda: victim not in self.trapped(), "the end of its transaction")

    def restart_postgres(self, *, crash):
        """After a crash it has to recover from its write-ahead log."""
        self.postgres.stop(signal.SIGQUIT if crash else signal.SIGINT)
        self.postgres.start()

    def lose_redis(self, *, restart):
        until(lambda: self.redis.execute("EXISTS", QUEUE, f"{key_prefix(DATABASE)}unacked"), "work")
        if restart:
            self.redis.stop(signal.SIGTERM)
            self.redis.start()
        else:
            self.redis.execute("FLUSHALL")

    def deliver_again(self):
        """Every chunk: the finished, those in progress, and those that wait."""
        options = {"global_keyprefix": key_prefix(DATABASE)}
        with Celery(broker=self.redis.url, set_as_current=False) as sender:
            sender.conf.broker_transport_options = options
            for (chunk,) in self.postgres.execute("SELECT id FROM tasks_chunk", DATABASE):
                sender.send_task("vorsorge.work_chunk", [chunk], queue="vorsorge")

    def book(self, files):
        """Each file is booked, or waits for the year-end's lock, when this returns."""
        bookings = [self.clerks.submit(self._book, path) for path in files]
        waiting = (
            "SELECT 1 FROM pg_stat_activity "
            "WHERE wait_event_type = 'Lock' AND application_name = '{}'"
        )

        def arrived(path, booking):
            return booking.done() or self.postgres.execute(waiting.format(path.name))

        until(lambda: all(map(arrived, files, bookings)), "the bookings")
        return bookings

    def _book(self, path):
        """A clerk who is told that the database failed sends the same file again."""

        def confirmed():
            try:
                with connection.cursor() as cursor:
                    cursor.execute(f"SET application_name = '{path.name}'")
                return import_transactions(path, "clerk")
            except TRANSIENT:
                return None
            finally:
                connection.close()

        until(confirmed, "a booking's confirmation")
