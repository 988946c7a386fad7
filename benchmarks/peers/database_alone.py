"""The floor: PostgreSQL reads and writes a year-end's rows, which the client only passes on."""

from typing import Any

import psycopg

from benchmarks.population import BATCH
from benchmarks.processes import Timed
from vorsorge.rules.money import plain

_NEW_EVENTS = (
    "SELECT * FROM event WHERE {} "
    "AND recorded_at >= (SELECT started_at FROM tasks_run WHERE kind = 'close_year')"
)
_UPDATE = (
    "UPDATE head SET (version, hash, recorded_at, open_year, attention, state) = "
    "(s.version, s.hash, s.recorded_at, s.open_year, s.attention, s.state) "
    "FROM staged s WHERE head.stream = s.stream AND head.{}"
)
_TOTALS = "SELECT count(*), sum(interest)::bigint, sum(closing)::bigint FROM closed_year"


def close_year(url: str, like: str) -> Timed:
    """Copy into an open fund what the year-end has written to its twin, a chunk at a time."""
    timed = Timed()
    with psycopg.connect(like) as twin, psycopg.connect(url, autocommit=True) as fund:
        fund.execute("CREATE TEMPORARY TABLE staged (LIKE head) ON COMMIT DELETE ROWS")
        ((last,),) = fund.execute("SELECT max(stream) FROM head")
        ((year,),) = twin.execute("SELECT max(year) FROM closed_year")
        for first in range(1, last + 1, BATCH):
            chunk = f"stream BETWEEN {first} AND {first + BATCH - 1}"
            rows = {
                "event": _read(twin, _NEW_EVENTS.format(chunk)),
                "closed_year": _read(
                    twin, f"SELECT * FROM closed_year WHERE year = {year} AND {chunk}"
                ),
                "staged": _read(twin, f"SELECT * FROM head WHERE {chunk}"),
            }
            with timed.running(), fund.transaction(), fund.cursor(binary=True) as cursor:
                cursor.execute(f"SELECT * FROM head WHERE {chunk} ORDER BY stream FOR UPDATE")
                for table, data in rows.items():
                    with cursor.copy(f"COPY {table} FROM STDIN (FORMAT BINARY)") as copy:
                        copy.write(data)
                cursor.execute(_UPDATE.format(chunk))
        ((members, interest, closing),) = fund.execute(_TOTALS)
    timed.totals = {
        "members": members,
        "interest": plain(interest),
        "closing_balance": plain(closing),
    }
    return timed


def _read(connection: psycopg.Connection[Any], query: str) -> bytes:
    with connection.cursor().copy(f"COPY ({query}) TO STDOUT (FORMAT BINARY)") as copy:
        return b"".join(copy)
