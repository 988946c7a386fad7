import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import vorsorge.office.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("members", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="AccessRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField()),
                ("actor", models.CharField(db_index=True, max_length=40)),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("member", "Member"),
                            ("employer", "Employer"),
                            ("clerk", "Clerk"),
                            ("approver", "Approver"),
                            ("actuary", "Actuary"),
                            ("auditor", "Auditor"),
                            ("administrator", "Administrator"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "action",
                    models.CharField(
                        choices=[("read", "Read"), ("changed", "Changed")], max_length=10
                    ),
                ),
                (
                    "topic",
                    models.CharField(
                        choices=[
                            ("list", "List"),
                            ("figures", "Figures"),
                            ("history", "History"),
                            ("simulation", "Simulation"),
                            ("transaction", "Transaction"),
                            ("request", "Request"),
                            ("approval", "Approval"),
                            ("details", "Personal details"),
                            ("bank_details", "Bank details"),
                            ("salaries", "Salaries and contributions"),
                            ("statement", "Statement"),
                            ("upload", "Upload"),
                            ("export", "Export"),
                        ],
                        max_length=20,
                    ),
                ),
                ("person", models.BigIntegerField(db_index=True, null=True)),
                ("detail", models.CharField(blank=True, max_length=100)),
            ],
            options={
                "db_table": "access_record",
            },
        ),
        migrations.CreateModel(
            name="Profile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("member", "Member"),
                            ("employer", "Employer"),
                            ("clerk", "Clerk"),
                            ("approver", "Approver"),
                            ("actuary", "Actuary"),
                            ("auditor", "Auditor"),
                            ("administrator", "Administrator"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "actor",
                    models.CharField(
                        default=vorsorge.office.models.new_actor,
                        editable=False,
                        max_length=40,
                        unique=True,
                    ),
                ),
                ("unconfirmed", models.BooleanField(default=False)),
                (
                    "employer",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="profiles",
                        to="members.employer",
                    ),
                ),
                (
                    "person",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="profiles",
                        to="members.person",
                    ),
                ),
                ("set_up_by", models.ManyToManyField(related_name="+", to="office.profile")),
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="profile",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="MemberRequest",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("buy_in", "Buy-in"),
                            ("home_withdrawal", "Home withdrawal"),
                            ("retirement", "Retirement"),
                            ("salary", "Salary or employment level"),
                        ],
                        max_length=20,
                    ),
                ),
                ("content", models.JSONField()),
                ("simulated", models.JSONField()),
                ("note", models.TextField(blank=True)),
                ("sent_at", models.DateTimeField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("booked", "Booked"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        db_index=True,
                        default="open",
                        max_length=10,
                    ),
                ),
                ("decided_at", models.DateTimeField(null=True)),
                ("reason", models.TextField(blank=True)),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="requests",
                        to="members.person",
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="office.profile",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="IdempotencyRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=200)),
                ("fingerprint", models.CharField(max_length=64)),
                ("answer", models.TextField()),
                ("created_at", models.DateTimeField(db_index=True)),
                (
                    "profile",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="office.profile",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Token",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("hint", models.CharField(max_length=12)),
                ("sha256", models.CharField(max_length=64, unique=True)),
                ("created_at", models.DateTimeField()),
                ("expires_at", models.DateTimeField(null=True)),
                ("last_used_at", models.DateTimeField(null=True)),
                ("revoked_at", models.DateTimeField(null=True)),
                (
                    "profile",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tokens",
                        to="office.profile",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("members", "Members"),
                            ("pensioners", "Pensioners"),
                            ("payees", "Addresses and bank accounts"),
                            ("transactions", "Transactions"),
                            ("plan", "Plan"),
                            ("law", "Legal figures"),
                            ("assumptions", "Valuation assumptions"),
                            ("basis", "Technical bases"),
                        ],
                        max_length=20,
                    ),
                ),
                ("files", models.JSONField()),
                ("options", models.JSONField(default=dict)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("received", "Not checked yet"),
                            ("refused", "Has errors"),
                            ("checked", "Checked"),
                            ("waiting", "Waiting for approval"),
                            ("booked", "Booked"),
                        ],
                        max_length=10,
                    ),
                ),
                ("report", models.JSONField(default=dict)),
                ("uploaded_at", models.DateTimeField()),
                ("booked_at", models.DateTimeField(null=True)),
                (
                    "uploaded_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="office.profile",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Approval",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("payout", "Payout"),
                            ("bank_details", "Bank details"),
                            ("payment", "Change to a payment"),
                            ("board_rate", "Board rate"),
                            ("upload", "Upload"),
                            ("approver", "Right to approve"),
                        ],
                        max_length=20,
                    ),
                ),
                ("content", models.JSONField()),
                ("effect", models.JSONField()),
                ("proposed_at", models.DateTimeField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting for approval"),
                            ("approved", "Approved"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        db_index=True,
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("decided_at", models.DateTimeField(null=True)),
                ("reason", models.TextField(blank=True)),
                (
                    "person",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="approvals",
                        to="members.person",
                    ),
                ),
                (
                    "request",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="approvals",
                        to="office.memberrequest",
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="office.profile",
                    ),
                ),
                (
                    "login",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="approvals",
                        to="office.profile",
                    ),
                ),
                (
                    "proposed_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="office.profile",
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="approvals",
                        to="office.upload",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="WorkCheck",
            fields=[
                ("stream", models.BigIntegerField(primary_key=True, serialize=False)),
                ("version", models.IntegerField()),
                ("rules_version", models.IntegerField()),
                ("holds_until", models.DateField()),
                ("tasks", models.JSONField(null=True)),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("tasks__isnull", False)),
                        fields=["stream"],
                        name="work_found",
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="profile",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("employer", None), ("person__isnull", False), ("role", "member")),
                    models.Q(("employer__isnull", False), ("person", None), ("role", "employer")),
                    models.Q(
                        ("employer", None),
                        ("person", None),
                        ("role__in", ["actuary", "administrator", "approver", "auditor", "clerk"]),
                    ),
                    _connector="OR",
                ),
                name="profile_fits_role",
            ),
        ),
        migrations.AddConstraint(
            model_name="idempotencyrecord",
            constraint=models.UniqueConstraint(fields=("profile", "key"), name="key_is_used_once"),
        ),
        migrations.AddConstraint(
            model_name="approval",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("status", "approved"), _negated=True),
                    models.Q(
                        ("decided_by__isnull", False),
                        models.Q(("decided_by", models.F("proposed_by")), _negated=True),
                    ),
                    _connector="OR",
                ),
                name="approved_by_a_second_person",
            ),
        ),
    ]
