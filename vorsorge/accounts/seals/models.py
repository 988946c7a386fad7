"""Where every stream ended at one moment. Triggers refuse to change or delete a row."""

from django.db import models


class Seal(models.Model):
    year = models.SmallIntegerField(null=True)
    """Whose closing made it. None for one that was asked for."""
    digest = models.CharField(max_length=64)
    """The SHA-256 of its file."""
    streams = models.IntegerField()
    events = models.BigIntegerField()
    sealed_at = models.DateTimeField()
    actor = models.CharField(max_length=200)

    class Meta:
        db_table = "seal"

    @property
    def file_name(self) -> str:
        return f"seal-{self.year or self.sealed_at.date()}-{self.digest[:8]}.txt"


class Part(models.Model):
    seal = models.ForeignKey(Seal, models.PROTECT, related_name="parts")
    ends = models.BinaryField()
    """For a chunk of streams, each one's id, last version and hash, packed as `sealing.END`."""

    class Meta:
        db_table = "seal_part"
