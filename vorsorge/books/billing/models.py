"""What is owed, what was invoiced, and what has been settled."""

from django.db import models
from django.db.models import Q

from vorsorge.books.billing.terms import Occasion
from vorsorge.members.models import Employer, Person


class Invoice(models.Model):
    """To an employer or to a member. Triggers refuse to change or delete it."""

    class Kind(models.TextChoices):
        CONTRIBUTIONS = "contributions"
        BUY_IN = "buy_in"
        """An offer, which nobody owes."""

    number = models.BigIntegerField(primary_key=True)
    kind = models.CharField(max_length=13, choices=Kind)
    employer = models.ForeignKey(Employer, models.PROTECT, null=True, related_name="invoices")
    person = models.ForeignKey(Person, models.PROTECT, null=True, related_name="invoices")
    through = models.DateField()
    """The end of the period."""
    issued_on = models.DateField()
    due_on = models.DateField()
    amount = models.BigIntegerField()
    """Negative for a credit note."""
    reference = models.CharField(max_length=27)
    recorded_at = models.DateTimeField()
    actor = models.CharField(max_length=200)

    open: int
    """What is left of the amount. `receivables.invoices` works it out."""

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(employer=None) ^ Q(person=None), name="invoice_has_one_payer"
            )
        ]

    @property
    def payer(self) -> str:
        if self.person:
            return f"{self.person.last_name}, {self.person.first_name}"
        return self.employer.name if self.employer else ""


class Paper(models.Model):
    """The PDF as it was issued. It holds all the names, and can be erased without the amounts."""

    invoice = models.OneToOneField(Invoice, models.PROTECT, primary_key=True, related_name="paper")
    language = models.CharField(max_length=2)
    pdf = models.BinaryField()


class Charge(models.Model):
    """One payer's part of one posting. Only its `invoice` ever changes, and only once."""

    pk = models.CompositePrimaryKey("stream", "version", "self_paid")
    stream = models.BigIntegerField()
    version = models.IntegerField()
    self_paid = models.BooleanField()
    """The member pays it, and not the employer."""
    employment = models.SmallIntegerField()
    plan = models.TextField()
    employer = models.BigIntegerField()
    occasion = models.TextField(choices=[(each.value,) * 2 for each in Occasion])
    first = models.DateField()
    last = models.DateField()
    covered_through = models.DateField()
    """The last day that is charged after it, to whomever. `last` is what the payer reads."""
    billable_on = models.DateField()
    before_books = models.BooleanField()
    """Its posting is in the opening balance, and so is no income of these books."""
    employee_share = models.BigIntegerField()
    employer_share = models.BigIntegerField()
    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="charges")

    class Meta:
        indexes = [
            models.Index(fields=["employer"], condition=Q(invoice=None), name="charge_to_invoice")
        ]


class Collected(models.Model):
    """How far a member's stream has been turned into charges."""

    stream = models.BigIntegerField(primary_key=True)
    version = models.IntegerField()


class Settlement(models.Model):
    """Takes an amount off an invoice. Undoing it is a further row."""

    class Way(models.TextChoices):
        BANK = "bank"
        SET_OFF = "set_off"
        REFUND = "refund"

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="settlements")
    way = models.CharField(max_length=7, choices=Way)
    counterpart = models.BigIntegerField()
    """The bank's movement, the other invoice's number, or the payable."""
    day = models.DateField()
    amount = models.BigIntegerField()
