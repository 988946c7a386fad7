"""A run lives here and not in the broker, so losing the broker loses nothing."""

from django.db import models


class Run(models.Model):
    class Status(models.TextChoices):
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    kind = models.CharField(max_length=40)
    job = models.JSONField()
    dry_run = models.BooleanField()
    actor = models.CharField(max_length=200)
    status = models.CharField(max_length=10, choices=Status, default=Status.RUNNING, db_index=True)
    started_at = models.DateTimeField()
    finished_at = models.DateTimeField(null=True)
    result = models.JSONField(null=True)
    failures = models.JSONField(default=dict)
    """Why members could not be processed, by stream."""


class Chunk(models.Model):
    """A range of streams. It is marked done in the transaction that appends their events."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="chunks")
    first = models.BigIntegerField()
    last = models.BigIntegerField()
    members = models.IntegerField()
    done = models.BooleanField(default=False)
    result = models.JSONField(null=True)
    failures = models.JSONField(default=dict)
