"""What the fund owes, and the payments and files in which it went out.

Names, addresses and IBANs are only in `Creditor` and `FileContent`.
"""

from typing import Final

from django.db import models
from django.db.models import F, Q


class Kind(models.TextChoices):
    OLD_AGE = "old_age"
    DISABILITY = "disability"
    CHILD = "child"
    DISABLED_CHILD = "disabled_child"
    SPOUSE = "spouse"
    ORPHAN = "orphan"
    SHARED = "shared"
    """An ex-spouse's lifelong part of a pension (Art. 124a ZGB)."""

    TRANSFER = "transfer"
    """A vested benefit to the next fund."""
    ACCOUNT = "account"
    SUBSTITUTE = "substitute"
    CASH = "cash"
    LUMP_SUM = "lump_sum"
    HOME_WITHDRAWAL = "home_withdrawal"
    PLEDGE = "pledge"
    DIVORCE = "divorce"
    SHARE_TRANSFER = "share_transfer"
    """A year of a shared pension, for the ex-spouse's own fund (Art. 19j FZV)."""

    REFUND = "refund"


TO_AN_INSTITUTION: Final = frozenset(
    {Kind.TRANSFER, Kind.ACCOUNT, Kind.SUBSTITUTE, Kind.SHARE_TRANSFER}
)
"""Capital that another institution is to credit to the payee."""


class Category(models.TextChoices):
    """What a person is owed and what they owe are set against each other within a category."""

    PENSION = "pension"
    CAPITAL = "capital"
    REFUND = "refund"


class Reason(models.TextChoices):
    DUE = "due"
    CORRECTION = "correction"
    """A back-payment, or if negative a claim."""
    REPAID = "repaid"
    WAIVED = "waived"
    OFFSET = "offset"
    """One of a pair: it lowers a payment, and its twin lowers the claim."""


class Desk(models.Model):
    """One row, which everyone locks who moves payables into or out of a file."""


class PensionRun(models.Model):
    """A month whose pensions have been made payable."""

    month = models.DateField(primary_key=True)
    finished_at = models.DateTimeField()
    actor = models.CharField(max_length=200)


class Examined(models.Model):
    """How far a stream's pensions were compared with its payables. It may be deleted."""

    stream = models.BigIntegerField(primary_key=True)
    version = models.IntegerField(default=0)
    through = models.DateField(null=True)


class Seen(models.Model):
    """Up to which event a stream was searched for payouts."""

    stream = models.BigIntegerField(primary_key=True)
    version = models.IntegerField()


class Creditor(models.Model):
    """A third party to whom a payable goes, such as the next fund or a seller."""

    name = models.CharField(max_length=70)
    street = models.CharField(max_length=70, blank=True)
    house_number = models.CharField(max_length=16, blank=True)
    postcode = models.CharField(max_length=16)
    town = models.CharField(max_length=35)
    country = models.CharField(max_length=2)
    iban = models.CharField(max_length=34)
    bic = models.CharField(max_length=11, blank=True)
    reference = models.CharField(max_length=27, blank=True)
    message = models.CharField(max_length=140, blank=True)
    recorded_at = models.DateTimeField()
    actor = models.CharField(max_length=200)


class Payable(models.Model):
    """An amount before tax that the fund owes, or if negative may claim. It is never altered."""

    source = models.CharField(max_length=120)
    """What it is for: a pension and a month, a fact, or a bank credit."""
    number = models.SmallIntegerField()
    """Counts the lines of its source, so two runs that saw the same cannot both add one."""
    category = models.CharField(max_length=10, choices=Category)
    kind = models.CharField(max_length=20, choices=Kind)
    reason = models.CharField(max_length=12, choices=Reason)
    person = models.BigIntegerField(null=True, db_index=True)
    """To whom it is owed. Only a refund may have none."""
    employer = models.BigIntegerField(null=True)
    stream = models.BigIntegerField(null=True)
    child = models.BigIntegerField(null=True)
    fact = models.IntegerField(null=True)
    month = models.DateField(null=True)
    yearly = models.BigIntegerField(null=True)
    """The month's yearly pension, as it was known when the line was made."""
    run = models.DateField(null=True)
    amount = models.BigIntegerField()
    due_on = models.DateField()
    creditor = models.ForeignKey(Creditor, models.PROTECT, null=True, related_name="+")
    payment = models.ForeignKey("Payment", models.PROTECT, null=True, related_name="payables")
    """The one payment that it is part of, unless that was cancelled or came back."""
    cancelled = models.BooleanField(default=False)
    created_at = models.DateTimeField()
    actor = models.CharField(max_length=200)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["source", "number"], name="payable_is_made_once"),
            models.CheckConstraint(
                condition=Q(cancelled=False) | Q(payment=None), name="cancelled_is_not_paid"
            ),
        ]
        indexes = [
            models.Index(fields=["stream", "month"], name="payable_by_stream"),
            models.Index(fields=["run"], name="payable_by_run"),
            models.Index(
                fields=["person"], condition=Q(payment=None, cancelled=False), name="payable_open"
            ),
        ]


class PaymentFile(models.Model):
    message_id = models.CharField(max_length=35, unique=True)
    month = models.DateField(null=True)
    """Of the pension run that made it. None for a file between two runs."""
    count = models.IntegerField()
    total = models.BigIntegerField()
    sha256 = models.CharField(max_length=64)
    created_at = models.DateTimeField()
    actor = models.CharField(max_length=200)
    cancelled_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["month"], condition=Q(cancelled_at=None), name="one_file_a_month"
            )
        ]

    @property
    def name(self) -> str:
        return f"{self.message_id}.xml"


class FileContent(models.Model):
    file = models.OneToOneField(PaymentFile, models.PROTECT, primary_key=True, related_name="+")
    content = models.BinaryField()


class Payment(models.Model):
    """One credit transfer in a file."""

    class Status(models.TextChoices):
        SENT = "sent"
        DEBITED = "debited"
        RETURNED = "returned"
        CANCELLED = "cancelled"

    file = models.ForeignKey(PaymentFile, models.PROTECT, related_name="payments")
    batch_id = models.CharField(max_length=35, db_index=True)
    end_to_end_id = models.CharField(max_length=35, unique=True)
    category = models.CharField(max_length=10, choices=Category)
    kind = models.CharField(max_length=20, choices=Kind)
    """Of its last line."""
    person = models.BigIntegerField(null=True, db_index=True)
    employer = models.BigIntegerField(null=True)
    execute_on = models.DateField()
    gross = models.BigIntegerField()
    tax_rate = models.IntegerField()
    tax = models.BigIntegerField()
    amount = models.BigIntegerField()
    status = models.CharField(max_length=10, choices=Status, default=Status.SENT)
    debited_on = models.DateField(null=True)
    undone_on = models.DateField(null=True)
    """The day on which it came back or was cancelled."""
    suspect_since = models.DateTimeField(null=True)
    """The bank could not pay it, and nobody has looked at its details since."""

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(amount__gt=0, tax__gte=0, gross=F("amount") + F("tax")),
                name="payment_adds_up",
            )
        ]
        indexes = [
            models.Index(fields=["execute_on"], condition=Q(status="sent"), name="payment_sent"),
            models.Index(
                fields=["suspect_since"],
                condition=Q(suspect_since__isnull=False),
                name="payment_suspect",
            ),
        ]


class Item(models.Model):
    """A payable in a payment. It stays when the payment is undone, and is then no longer live."""

    payment = models.ForeignKey(Payment, models.PROTECT, related_name="items")
    payable = models.ForeignKey(Payable, models.PROTECT, related_name="items")
    live = models.BooleanField(default=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["payable"], condition=Q(live=True), name="payable_enters_one_file"
            )
        ]


class Arrangement(models.Model):
    """What holds for a payee's pensions. The latest row counts."""

    person = models.BigIntegerField(db_index=True)
    monthly_offset = models.BigIntegerField(default=0)
    """The most that a claim may take from a month's pension."""
    share_paid_from = models.DateField(null=True)
    """When a shared pension goes to the person, if not from the reference age (Art. 22e FZG)."""
    recorded_at = models.DateTimeField()
    actor = models.CharField(max_length=200)


class TaxRate(models.Model):
    """What is withheld from a payee's payments from a day on. Of one day, the latest row holds."""

    person = models.BigIntegerField(db_index=True)
    category = models.CharField(max_length=10, choices=Category)
    valid_from = models.DateField()
    rate = models.IntegerField()
    recorded_at = models.DateTimeField()
    actor = models.CharField(max_length=200)
