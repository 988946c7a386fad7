"""The journal. Triggers refuse to change a row, and to add an entry to a closed period."""

from django.db import models
from django.db.models import F, Q


class Entry(models.Model):
    """One amount from one account to another, so that no entry can be out of balance."""

    period = models.DateField()
    """The first day of the month in which it is booked."""
    day = models.DateField()
    """Its value date, which may lie in a closed period."""
    source = models.TextField()
    source_id = models.BigIntegerField()
    kind = models.TextField(blank=True)
    """Of an entry from the ledger: the kind of amount that was posted."""
    debit = models.TextField()
    credit = models.TextField()
    amount = models.BigIntegerField()
    employer = models.BigIntegerField(null=True)
    person = models.BigIntegerField(null=True)
    recorded_at = models.DateTimeField()

    class Meta:
        db_table = "journal_line"
        indexes = [
            models.Index(fields=["period", "id"], name="journal_by_period"),
            models.Index(fields=["source", "source_id"], name="journal_by_source"),
            models.Index(fields=["person"], name="journal_by_person", condition=~Q(person=None)),
        ]
        constraints = [
            models.CheckConstraint(
                condition=Q(amount__gt=0) & ~Q(debit=F("credit")), name="entry_moves_money"
            )
        ]


class Batch(models.Model):
    """The new events of a range of members, journalised together. Their entries name it."""

    first = models.BigIntegerField()
    last = models.BigIntegerField()
    recorded_at = models.DateTimeField()
    actor = models.CharField(max_length=200)

    class Meta:
        db_table = "journal_batch"


class Reading(models.Model):
    """The events of one stream that a batch holds. Its key keeps any from being read twice."""

    pk = models.CompositePrimaryKey("stream", "after")
    stream = models.BigIntegerField()
    after = models.IntegerField()
    through = models.IntegerField()
    batch = models.BigIntegerField(db_index=True)

    class Meta:
        db_table = "journal_reading"


class Late(models.Model):
    """A change to the time before the books, which no run here pays."""

    class What(models.TextChoices):
        PAYOUTS = "payouts"
        PENSIONS = "pensions"

    stream = models.BigIntegerField()
    what = models.CharField(max_length=16, choices=What)
    amount = models.BigIntegerField()
    noted_on = models.DateField(db_index=True)

    class Meta:
        db_table = "journal_late"


class Closing(models.Model):
    """A period that is closed, and with it every earlier one."""

    period = models.DateField(primary_key=True)
    headings = models.JSONField()
    """Each account's number and name as they then were, so that its export stays the same."""
    totals = models.JSONField()
    """Each account's debits and credits."""
    entries = models.IntegerField()
    digest = models.CharField(max_length=64)
    """SHA-256 over its entries."""
    closed_at = models.DateTimeField()
    actor = models.CharField(max_length=200)

    class Meta:
        db_table = "journal_closing"
