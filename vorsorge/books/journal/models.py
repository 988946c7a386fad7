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


class Closing(models.Model):
    """A period that is closed, and with it every earlier one."""

    period = models.DateField(primary_key=True)
    closed_at = models.DateTimeField()
    actor = models.CharField(max_length=200)

    class Meta:
        db_table = "journal_closing"
