import msgspec
from django.db import models
from django.db.models import Q

from vorsorge.books.payroll.drafts import Examination
from vorsorge.books.payroll.reports import Particulars, Report
from vorsorge.members.models import Employer, Person


class Declaration(models.Model):
    """An employer's salaries, or another fund's exit data.

    The file itself is not kept: it may hold what was meant for other insurers or the tax office.
    """

    class Nature(models.TextChoices):
        REAL = "real"
        TEST = "test"
        DUPLICATE = "duplicate"

    employer = models.ForeignKey(Employer, models.PROTECT, null=True, related_name="declarations")
    """None for exit data."""
    format = models.CharField(max_length=20)
    nature = models.CharField(max_length=9, choices=Nature)
    file_name = models.CharField(max_length=200)
    sender = models.CharField(max_length=200)
    digest = models.CharField(max_length=64, unique=True)
    """Of what was read, so that the same file is known again however it was saved."""
    request = models.CharField(max_length=64, blank=True)
    """A digest of the sender and its id for the file. Tests and duplicates have none."""
    aliases = models.JSONField(default=list)
    replaces = models.ForeignKey("self", models.PROTECT, null=True, related_name="replacements")
    remarks = models.JSONField(default=list)
    received_at = models.DateTimeField()
    actor = models.CharField(max_length=200)

    class Meta:
        db_table = "declaration"
        constraints = [
            models.UniqueConstraint(fields=["request"], condition=~Q(request=""), name="sent_once")
        ]


class Proposal(models.Model):
    """All that a declaration says of one person. It is accepted or declined as a whole."""

    class State(models.TextChoices):
        OPEN = "open"
        ACCEPTED = "accepted"
        DECLINED = "declined"
        REPLACED = "replaced"
        VOID = "void"
        """Of a test."""

    declaration = models.ForeignKey(Declaration, models.PROTECT, related_name="proposals")
    person = models.ForeignKey(Person, models.PROTECT, null=True, related_name="proposals")
    declared = models.BooleanField(default=True)
    """False for someone who is missing from the file."""
    particulars = models.JSONField()
    amended_particulars = models.JSONField(null=True)
    reported = models.JSONField()
    amended = models.JSONField(null=True)
    amended_by = models.CharField(max_length=200, blank=True)
    examined = models.JSONField()
    verdict = models.CharField(max_length=9)
    revision = models.IntegerField(default=0)
    """Counts how often what is proposed has changed."""
    overtaken = models.BooleanField(default=False)
    """It has changed because of a later booking."""
    state = models.CharField(max_length=8, choices=State, default=State.OPEN)
    reason = models.TextField(blank=True)
    """For declining it. The employer reads it."""
    decided_at = models.DateTimeField(null=True)
    decided_by = models.CharField(max_length=200, blank=True)

    class Meta:
        db_table = "proposal"
        indexes = [
            models.Index(fields=["declaration"], condition=Q(state="open"), name="open_proposals")
        ]

    @property
    def stated(self) -> Particulars:
        return msgspec.convert(self.particulars, Particulars)

    @property
    def who(self) -> Particulars:
        return msgspec.convert(self.amended_particulars or self.particulars, Particulars)

    @property
    def original(self) -> Report:
        report: Report = msgspec.convert(self.reported, Report)
        return report

    @property
    def report(self) -> Report:
        report: Report = msgspec.convert(self.amended or self.reported, Report)
        return report

    @property
    def examination(self) -> Examination:
        return msgspec.convert(self.examined, Examination)


class PlanCode(models.Model):
    """The plans that an employer's payroll means by a code: two in a split solution."""

    employer = models.ForeignKey(Employer, models.CASCADE, related_name="plan_codes")
    code = models.CharField(max_length=200, blank=True)
    plans = models.JSONField()

    class Meta:
        db_table = "plan_code"
        constraints = [models.UniqueConstraint(fields=["employer", "code"], name="one_meaning")]
