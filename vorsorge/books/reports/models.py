"""Notices on home ownership, and what the January list needs.

Free text is only in `Notice.office` and `Notice.estate`.
"""

from datetime import date

from django.db import models
from django.db.models import Q


class Notice(models.Model):
    class Recipient(models.TextChoices):
        TAX = "tax"
        LAND_REGISTER = "land_register"

    class Occasion(models.TextChoices):
        WITHDRAWAL = "withdrawal"
        PLEDGE_REALISED = "pledge_realised"
        REPAYMENT = "repayment"

    class Status(models.TextChoices):
        OPEN = "open"
        ISSUED = "issued"
        NOT_NEEDED = "not_needed"

    person = models.BigIntegerField(db_index=True)
    recipient = models.CharField(max_length=20, choices=Recipient)
    occasion = models.CharField(max_length=20, choices=Occasion)
    day = models.DateField()
    amount = models.BigIntegerField()
    """Zero takes an issued notice back."""
    corrects = models.BigIntegerField(null=True)
    """The amount of the issued notice that it replaces."""
    due_on = models.DateField(null=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN, db_index=True)
    office = models.TextField(blank=True)
    """The recipient's address, in lines."""
    estate = models.TextField(blank=True)
    """The property as the land register knows it."""
    language = models.CharField(max_length=2, blank=True)
    settled_at = models.DateTimeField(null=True)
    actor = models.CharField(max_length=200, blank=True)

    class Meta:
        db_table = "home_notice"
        constraints = [
            models.UniqueConstraint(
                fields=["person", "recipient", "occasion", "day"],
                condition=Q(status="open"),
                name="one_open_notice",
            )
        ]

    def is_overdue(self, today: date) -> bool:
        return self.status == self.Status.OPEN and today > (self.due_on or date.max)


class IssuedNotice(models.Model):
    """The PDF as it was sent, with the member's name and address."""

    notice = models.OneToOneField(Notice, models.PROTECT, primary_key=True)
    pdf = models.BinaryField()

    class Meta:
        db_table = "home_notice_pdf"


class Listed(models.Model):
    """Someone who had a balance in a December. Each run for that year writes these anew."""

    pk = models.CompositePrimaryKey("year", "stream")
    year = models.SmallIntegerField()
    stream = models.BigIntegerField()
    birth_date = models.DateField()

    class Meta:
        db_table = "december_member"


class OutOfContact(models.Model):
    """Someone whom the fund can no longer reach (Art. 19c FZV)."""

    person = models.BigIntegerField(primary_key=True)
    recorded_at = models.DateTimeField()
    actor = models.CharField(max_length=200)

    class Meta:
        db_table = "out_of_contact"
