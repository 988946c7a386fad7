"""The event table, which is the only truth, and the caches that are derived from it."""

from typing import Any

from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import F, Q

FUND_STREAM = 0
"""Holds what concerns the whole fund. Every other stream has the id of its person."""


class JSONText(models.TextField):  # type: ignore[type-arg]
    """JSON that SQL can query and that is stored byte for byte, as its hash needs. jsonb is not."""

    def db_type(self, connection: BaseDatabaseWrapper) -> str:
        return "json" if connection.vendor == "postgresql" else "text"

    def select_format(self, compiler: Any, sql: str, params: Any) -> tuple[str, Any]:
        return f"CAST({sql} AS text)", params


class StoredEvent(models.Model):
    """Triggers refuse to change or delete a row, whoever asks."""

    pk = models.CompositePrimaryKey("stream", "version")
    stream = models.BigIntegerField()
    version = models.IntegerField()
    type = models.TextField()
    schema_version = models.SmallIntegerField()
    value_date = models.DateField()
    recorded_at = models.DateTimeField()
    actor = models.TextField()
    payload = JSONText()
    hash = models.BinaryField()
    """SHA-256 over the predecessor's hash and every other column."""

    class Meta:
        db_table = "event"


class Head(models.Model):
    """A stream's last event and its state after it. Writers lock this row."""

    stream = models.BigIntegerField(primary_key=True)
    version = models.IntegerField()
    hash = models.BinaryField()
    recorded_at = models.DateTimeField()
    open_year = models.SmallIntegerField(null=True)
    attention = models.BooleanField()
    """The work list may have something on this member."""
    state_format = models.SmallIntegerField()
    state = models.BinaryField()

    class Meta:
        db_table = "head"


class Placement(models.Model):
    """A period that an employment spends in one plan with one employer."""

    pk = models.CompositePrimaryKey("stream", "employment", "first")
    stream = models.BigIntegerField()
    employment = models.SmallIntegerField()
    first = models.DateField()
    last = models.DateField(null=True)
    plan = models.TextField()
    employer = models.BigIntegerField()

    class Meta:
        db_table = "placement"


def _adds_up(prefix: str) -> Q:
    opening, contributions, deposits, withdrawals, interest = (
        F(prefix + column)
        for column in ("opening", "contributions", "deposits", "withdrawals", "interest")
    )
    return Q(**{f"{prefix}closing": opening + contributions + deposits - withdrawals + interest})


class ClosedYear(models.Model):
    """A member's roll-forward for a closed year, in centimes, with all later corrections."""

    pk = models.CompositePrimaryKey("year", "stream", "plan", "employer")
    year = models.SmallIntegerField()
    stream = models.BigIntegerField()
    plan = models.TextField()
    employer = models.BigIntegerField()
    opening = models.BigIntegerField()
    contributions = models.BigIntegerField()
    deposits = models.BigIntegerField()
    withdrawals = models.BigIntegerField()
    interest = models.BigIntegerField()
    closing = models.BigIntegerField()
    bvg_opening = models.BigIntegerField()
    bvg_contributions = models.BigIntegerField()
    bvg_deposits = models.BigIntegerField()
    bvg_withdrawals = models.BigIntegerField()
    bvg_interest = models.BigIntegerField()
    bvg_closing = models.BigIntegerField()
    employee_savings = models.BigIntegerField()
    employer_savings = models.BigIntegerField()
    employee_risk = models.BigIntegerField()
    employer_risk = models.BigIntegerField()
    employee_cost = models.BigIntegerField()
    employer_cost = models.BigIntegerField()
    employee_recovery = models.BigIntegerField()
    employer_recovery = models.BigIntegerField()
    employee_relief = models.BigIntegerField()
    employer_relief = models.BigIntegerField()
    waived_savings = models.BigIntegerField()
    pensions = models.BigIntegerField()
    moved = models.BigIntegerField()

    class Meta:
        db_table = "closed_year"
        constraints = [
            models.CheckConstraint(condition=_adds_up("") & _adds_up("bvg_"), name="year_adds_up")
        ]


class Receipt(models.Model):
    """Remembers a booked row, so that a repeat changes nothing. It is no cache.

    A reference is the user's own text, and so stays out of the events.
    """

    pk = models.CompositePrimaryKey("reference", "named")
    reference = models.TextField()
    named = models.BooleanField()
    """False for a row without a reference of its own, which is known by its digest."""
    stream = models.BigIntegerField(db_index=True)
    digest = models.TextField()
    versions = models.TextField()
    """The numbers of the row's events, separated by spaces."""

    class Meta:
        db_table = "receipt"

    @property
    def events(self) -> tuple[int, ...]:
        return tuple(map(int, self.versions.split()))
