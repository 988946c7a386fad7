"""The bank's messages, the money that they report, and where it went."""

from django.db import models

from vorsorge.books.bank.notices import Nature
from vorsorge.books.billing.models import Invoice
from vorsorge.members.models import Person


class Message(models.Model):
    """A statement or, without balances, a notification."""

    digest = models.CharField(max_length=64, unique=True)
    """Of what was read from it, so the file's name and encoding do not matter."""
    identifier = models.TextField()
    sequence = models.BigIntegerField(null=True)
    opened_on = models.DateField(null=True)
    opening = models.BigIntegerField(null=True)
    closed_on = models.DateField(null=True)
    closing = models.BigIntegerField(null=True)
    recorded_at = models.DateTimeField()
    actor = models.CharField(max_length=200)


class Line(models.Model):
    """A line of the account, once, however many messages have it."""

    booked_on = models.DateField(db_index=True)
    value_on = models.DateField()
    itemised = models.BooleanField()
    statement = models.ForeignKey(Message, models.PROTECT, null=True, related_name="+")
    stated_as = models.TextField(blank=True)
    notification = models.ForeignKey(Message, models.PROTECT, null=True, related_name="+")
    notified_as = models.TextField(blank=True)


class Movement(models.Model):
    """One transaction of a line. Credits are positive."""

    line = models.ForeignKey(Line, models.PROTECT, related_name="movements")
    amount = models.BigIntegerField()
    nature = models.CharField(max_length=8, choices=[(each.value,) * 2 for each in Nature])
    bank_reference = models.TextField(blank=True)
    reference = models.TextField(blank=True)
    end_to_end_id = models.TextField(blank=True)
    batch_id = models.TextField(blank=True)
    message_id = models.TextField(blank=True)
    replaced = models.BooleanField(default=False)
    """It was a total, and its transactions have come since."""

    rest: int
    """What is not assigned. `movements.every` works it out."""


class Remittance(models.Model):
    """All the words of a movement, which can be erased without its amounts."""

    movement = models.OneToOneField(
        Movement, models.PROTECT, primary_key=True, related_name="remittance"
    )
    party = models.TextField(blank=True)
    iban = models.TextField(blank=True)
    text = models.TextField(blank=True)
    obstacle = models.TextField(blank=True)
    """Why it was not assigned by itself, in English."""


class Assignment(models.Model):
    """Where some of a movement went. Triggers refuse a change, so undoing is a further row."""

    class Target(models.TextChoices):
        INVOICE = "invoice"
        DEPOSIT = "deposit"
        ACCOUNT = "account"
        REFUND = "refund"
        PAYMENT = "payment"
        """The debit or the return of the fund's own payment."""
        REVERSAL = "reversal"
        """Two movements that cancel each other."""

    movement = models.ForeignKey(Movement, models.PROTECT, related_name="assignments")
    target = models.CharField(max_length=8, choices=Target)
    amount = models.BigIntegerField()
    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="+")
    person = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+")
    deposit = models.TextField(blank=True)
    """The type of transaction that it has booked in the ledger."""
    account = models.TextField(blank=True)
    """The role of the account to which it moved the money."""
    counterpart = models.ForeignKey(Movement, models.PROTECT, null=True, related_name="+")
    undoes = models.OneToOneField("self", models.PROTECT, null=True, related_name="undoing")
    recorded_at = models.DateTimeField()
    actor = models.CharField(max_length=200)
