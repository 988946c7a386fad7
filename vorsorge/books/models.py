"""What the fund has stated about itself. Of each, the latest row holds and the others are kept."""

from django.db import models


class StatedProfile(models.Model):
    document = models.JSONField()
    recorded_at = models.DateTimeField()
    actor = models.CharField(max_length=200)

    class Meta:
        db_table = "profile"


class StatedSettings(models.Model):
    document = models.JSONField()
    recorded_at = models.DateTimeField()
    actor = models.CharField(max_length=200)

    class Meta:
        db_table = "books_setting"
