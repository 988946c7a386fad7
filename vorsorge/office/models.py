"""Users' profiles, and what waits for a decision. Nothing here changes a balance."""

from uuid import uuid4

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from vorsorge.members.models import Employer, Person
from vorsorge.office.roles import STAFF, Role


def new_actor() -> str:
    return f"user:{uuid4().hex[:16]}"


class Profile(models.Model):
    """A user's one role. A user without a profile may do nothing."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.PROTECT, related_name="profile")
    role = models.CharField(max_length=20, choices=Role)
    person = models.ForeignKey(Person, models.PROTECT, null=True, related_name="profiles")
    employer = models.ForeignKey(Employer, models.PROTECT, null=True, related_name="profiles")
    actor = models.CharField(max_length=40, unique=True, default=new_actor, editable=False)
    """How events name this user. They can never be erased, so it says nothing about the person."""
    unconfirmed = models.BooleanField(default=False)
    """An approver who approves nothing yet. `approvers` has the rules for this and the next."""
    set_up_by = models.ManyToManyField("self", symmetrical=False, related_name="+")

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(role=Role.MEMBER, person__isnull=False, employer=None)
                | Q(role=Role.EMPLOYER, person=None, employer__isnull=False)
                | Q(role__in=sorted(STAFF), person=None, employer=None),
                name="profile_fits_role",
            )
        ]


class MemberRequest(models.Model):
    """A simulation that a member has asked the fund to carry out."""

    class Kind(models.TextChoices):
        BUY_IN = "buy_in", _("Buy-in")
        HOME_WITHDRAWAL = "home_withdrawal", _("Home withdrawal")
        RETIREMENT = "retirement", _("Retirement")
        SALARY = "salary", _("Salary or employment level")

    class Status(models.TextChoices):
        OPEN = "open", pgettext_lazy("status", "Open")
        BOOKED = "booked", _("Booked")
        DECLINED = "declined", _("Declined")
        WITHDRAWN = "withdrawn", pgettext_lazy("status", "Withdrawn")

    person = models.ForeignKey(Person, models.CASCADE, related_name="requests")
    kind = models.CharField(max_length=20, choices=Kind)
    content = models.JSONField()
    """The values of the transaction that was simulated, as text."""
    simulated = models.JSONField()
    """The main figures before and after, as the member saw them."""
    note = models.TextField(blank=True)
    sent_at = models.DateTimeField()
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN, db_index=True)
    decided_by = models.ForeignKey(Profile, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True)


class Upload(models.Model):
    """A file in the data folder, and what its last dry run or its booking found."""

    class Kind(models.TextChoices):
        MEMBERS = "members", _("Members")
        PENSIONERS = "pensioners", _("Pensioners")
        PAYEES = "payees", _("Addresses and bank accounts")
        TRANSACTIONS = "transactions", _("Transactions")
        PLAN = "plan", _("Plan")
        LAW = "law", _("Legal figures")
        BANK = "bank", _("Bank statement")
        ASSUMPTIONS = "assumptions", _("Valuation assumptions")
        BASIS = "basis", _("Technical bases")

    class Status(models.TextChoices):
        RECEIVED = "received", _("Not checked yet")
        REFUSED = "refused", _("Has errors")
        CHECKED = "checked", _("Checked")
        WAITING = "waiting", _("Waiting for approval")
        BOOKED = "booked", _("Booked")

    kind = models.CharField(max_length=20, choices=Kind)
    files = models.JSONField()
    """Each with its `name`, `size` and `sha256`. Only technical bases come in several."""
    options = models.JSONField(default=dict)
    status = models.CharField(max_length=10, choices=Status)
    report = models.JSONField(default=dict)
    uploaded_by = models.ForeignKey(Profile, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField()
    booked_at = models.DateTimeField(null=True)

    @property
    def name(self) -> str:
        return ", ".join(file["name"] for file in self.files)


class Approval(models.Model):
    """A change that waits for a second person."""

    class Kind(models.TextChoices):
        PAYOUT = "payout", _("Payout")
        BANK_DETAILS = "bank_details", _("Bank details")
        PAYMENT = "payment", _("Change to a payment")
        FUND_ACCOUNT = "fund_account", _("The fund's bank account")
        REFUND = "refund", _("Refund")
        UNDOING = "undoing", _("Undoing a deposit")
        BOARD_RATE = "board_rate", _("Board rate")
        UPLOAD = "upload", pgettext_lazy("noun", "Upload")
        APPROVER = "approver", _("Right to approve")
        ERASURE = "erasure", _("Erasure of personal data")

    class Status(models.TextChoices):
        WAITING = "waiting", _("Waiting for approval")
        APPROVED = "approved", _("Approved")
        DECLINED = "declined", _("Declined")
        WITHDRAWN = "withdrawn", pgettext_lazy("status", "Withdrawn")

    kind = models.CharField(max_length=20, choices=Kind)
    person = models.ForeignKey(Person, models.CASCADE, null=True, related_name="approvals")
    request = models.ForeignKey(MemberRequest, models.CASCADE, null=True, related_name="approvals")
    upload = models.ForeignKey(Upload, models.PROTECT, null=True, related_name="approvals")
    login = models.ForeignKey(Profile, models.PROTECT, null=True, related_name="approvals")
    content = models.JSONField()
    """What is to be done."""
    effect = models.JSONField()
    """What that came to when it was proposed, and once approved, what was booked."""
    proposed_by = models.ForeignKey(Profile, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField()
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING, db_index=True)
    decided_by = models.ForeignKey(Profile, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=~Q(status="approved")
                | (Q(decided_by__isnull=False) & ~Q(decided_by=models.F("proposed_by"))),
                name="approved_by_a_second_person",
            )
        ]


class Erasure(models.Model):
    """That a person's data was erased, when and by whom."""

    person = models.OneToOneField(Person, models.PROTECT, primary_key=True, related_name="erasure")
    erased_at = models.DateTimeField()
    actor = models.CharField(max_length=200)


class WorkCheck(models.Model):
    """What the work list last found for a member. It is a cache, and may be deleted."""

    stream = models.BigIntegerField(primary_key=True)
    version = models.IntegerField()
    rules_version = models.IntegerField()
    holds_until = models.DateField()
    tasks = models.JSONField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["stream"], condition=Q(tasks__isnull=False), name="work_found")
        ]


class AccessRecord(models.Model):
    """Who read or changed whose data. Triggers refuse to change or delete a row.

    It holds ids and fixed words only, so it outlives the erasure of a person or a user.
    """

    class Action(models.TextChoices):
        READ = "read", pgettext_lazy("log", "Read")
        CHANGED = "changed", pgettext_lazy("log", "Changed")

    class Topic(models.TextChoices):
        LIST = "list", _("List")
        FIGURES = "figures", _("Figures")
        HISTORY = "history", _("History")
        SIMULATION = "simulation", _("Simulation")
        TRANSACTION = "transaction", _("Transaction")
        REQUEST = "request", pgettext_lazy("noun", "Request")
        APPROVAL = "approval", _("Approval")
        DETAILS = "details", _("Personal details")
        BANK_DETAILS = "bank_details", _("Bank details")
        SALARIES = "salaries", _("Salaries and contributions")
        STATEMENT = "statement", _("Statement")
        UPLOAD = "upload", pgettext_lazy("noun", "Upload")
        EXPORT = "export", pgettext_lazy("noun", "Export")

    at = models.DateTimeField()
    actor = models.CharField(max_length=40, db_index=True)
    role = models.CharField(max_length=20, choices=Role)
    action = models.CharField(max_length=10, choices=Action)
    topic = models.CharField(max_length=20, choices=Topic)
    person = models.BigIntegerField(null=True, db_index=True)
    """None for an export or a file, which concern many."""
    detail = models.CharField(max_length=100, blank=True)

    class Meta:
        db_table = "access_record"


class Token(models.Model):
    """A key to the API, with its user's role. Only its hash is kept."""

    profile = models.ForeignKey(Profile, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    hint = models.CharField(max_length=12)
    """Its first characters, to tell it from the user's others."""
    sha256 = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField(null=True)
    last_used_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)


class IdempotencyRecord(models.Model):
    """The answer to a write, for when the same write comes again."""

    profile = models.ForeignKey(Profile, models.CASCADE, related_name="+")
    key = models.CharField(max_length=200)
    fingerprint = models.CharField(max_length=64)
    answer = models.TextField()
    """JSON as text, so that it is replayed with its keys in their order."""
    created_at = models.DateTimeField(db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["profile", "key"], name="key_is_used_once")]
