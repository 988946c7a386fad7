"""Recorded inputs and stored valuations. Triggers refuse to change or delete any row."""

from django.db import models


class Input(models.Model):
    """A basis, a set of assumptions or a statement of assets. A later one supersedes it."""

    kind = models.CharField(max_length=40)
    name = models.CharField(max_length=200)
    """Of a basis, or the code of the plan that it concerns. Empty for the whole fund."""
    year = models.SmallIntegerField()
    """At whose end it holds, or from which on. 0 for all years."""
    document = models.JSONField()
    recorded_at = models.DateTimeField()
    actor = models.CharField(max_length=200)

    class Meta:
        db_table = "valuation_input"


class Valuation(models.Model):
    """What was fixed when a valuation began. It counts once it has its `Conclusion`."""

    kind = models.CharField(max_length=40)
    year = models.SmallIntegerField()
    inputs = models.JSONField()
    """Everything but the ledger that the figures depend on, in the form that the kind chooses."""
    rules_version = models.IntegerField()
    """Of the fund's stream."""
    started_at = models.DateTimeField()
    actor = models.CharField(max_length=200)

    class Meta:
        db_table = "valuation"


class Piece(models.Model):
    """For a range of streams: the versions that were read, and each member's data and results."""

    valuation = models.ForeignKey(Valuation, models.PROTECT, related_name="pieces")
    first = models.BigIntegerField()
    last = models.BigIntegerField()
    members = models.IntegerField()
    arrays = models.BinaryField()
    """Named numpy arrays in a compressed npz file. It holds no name and no AHV number."""

    class Meta:
        db_table = "valuation_piece"


class Conclusion(models.Model):
    valuation = models.OneToOneField(Valuation, models.PROTECT, primary_key=True)
    figures = models.JSONField()
    finished_at = models.DateTimeField()

    class Meta:
        db_table = "valuation_conclusion"
