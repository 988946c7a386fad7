from django.db import models


class Person(models.Model):
    """Someone the fund knows. The id is also the id of the person's stream in the ledger."""

    ahv_number = models.CharField(max_length=16, unique=True)
    last_name = models.CharField(max_length=200)
    first_name = models.CharField(max_length=200)
    relatives = models.ManyToManyField("self", symmetrical=False, related_name="relative_of")
    """The people who appear as dependants in this person's stream."""

    @property
    def label(self) -> str:
        return f"{self.ahv_number} {self.last_name}, {self.first_name}"


class FormerIdentity(models.Model):
    """A person's name and number as they stood until `replaced_at`."""

    person = models.ForeignKey(Person, models.CASCADE, related_name="former_identities")
    ahv_number = models.CharField(max_length=16, db_index=True)
    last_name = models.CharField(max_length=200)
    first_name = models.CharField(max_length=200)
    replaced_at = models.DateTimeField()
    actor = models.CharField(max_length=200)


class Employer(models.Model):
    name = models.CharField(max_length=200)
    key = models.CharField(max_length=400, unique=True)
    """The name without its case, which files do not keep consistently."""
