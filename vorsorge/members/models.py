from typing import Any, Final

from django.db import models

from vorsorge.members.postal import Address
from vorsorge.members.spelling import search_key

ERASED: Final = "erased-"
"""With the id, it takes the place of the AHV number of someone whose data is erased."""


class SearchKey(models.TextField):  # type: ignore[type-arg]
    """Follows the name and the number beside it, also in `bulk_create`."""

    def pre_save(self, model_instance: Any, add: bool) -> str:
        named = model_instance
        key = named.search_key = search_key(named.last_name, named.first_name, named.ahv_number)
        return key


class Person(models.Model):
    """Someone the fund knows. The id is also the id of the person's stream in the ledger."""

    ahv_number = models.CharField(max_length=16, unique=True)
    last_name = models.CharField(max_length=200)
    first_name = models.CharField(max_length=200)
    search_key = SearchKey(editable=False)
    relatives = models.ManyToManyField("self", symmetrical=False, related_name="relative_of")
    """The people who appear as dependants in this person's stream."""

    class Meta:
        indexes = [models.Index(fields=["search_key"], name="person_by_name")]

    @property
    def is_erased(self) -> bool:
        return self.ahv_number.startswith(ERASED)

    @property
    def label(self) -> str:
        return f"{self.ahv_number} {self.last_name}, {self.first_name}"


class FormerIdentity(models.Model):
    """A person's name and number as they stood until `replaced_at`."""

    person = models.ForeignKey(Person, models.CASCADE, related_name="former_identities")
    ahv_number = models.CharField(max_length=16, db_index=True)
    last_name = models.CharField(max_length=200)
    first_name = models.CharField(max_length=200)
    search_key = SearchKey(editable=False)
    replaced_at = models.DateTimeField()
    actor = models.CharField(max_length=200)


class Contact(models.Model):
    """How to reach a person. A change adds a row, and the latest holds.

    The address has the parts and the lengths that payment orders need (ISO 20022).
    """

    person = models.ForeignKey(Person, models.CASCADE, related_name="contacts")
    care_of = models.CharField(max_length=70, blank=True)
    street = models.CharField(max_length=70, blank=True)
    house_number = models.CharField(max_length=16, blank=True)
    postcode = models.CharField(max_length=16, blank=True)
    town = models.CharField(max_length=35, blank=True)
    country = models.CharField(max_length=2, blank=True)
    email = models.EmailField(blank=True)
    language = models.CharField(max_length=2, blank=True)
    recorded_at = models.DateTimeField()
    actor = models.CharField(max_length=200)

    @property
    def address_lines(self) -> list[str]:
        """What follows the name on an envelope."""
        return [*([f"c/o {self.care_of}"] if self.care_of else []), *Address.of(self).lines]


class BankAccount(models.Model):
    """Where a person's benefits go. A change adds a row, and the latest holds."""

    person = models.ForeignKey(Person, models.CASCADE, related_name="bank_accounts")
    iban = models.CharField(max_length=34)
    holder = models.CharField(max_length=70)
    bic = models.CharField(max_length=11, blank=True)
    """Only an account abroad needs it."""
    recorded_at = models.DateTimeField()
    actor = models.CharField(max_length=200)


class Employer(models.Model):
    name = models.CharField(max_length=200)
    key = models.CharField(max_length=400, unique=True)
    """The name without its case, which files do not keep consistently."""


class EmployerDetails(models.Model):
    """How to identify and bill an employer. A change adds a row, and the latest holds.

    Where the language, the frequency or the days to pay are empty, the fund's default holds.
    """

    class Frequency(models.TextChoices):
        MONTHLY = "monthly"
        QUARTERLY = "quarterly"
        YEARLY = "yearly"

    employer = models.ForeignKey(Employer, models.CASCADE, related_name="details")
    uid = models.CharField(max_length=15, blank=True)
    """As CHE-123.456.788."""
    contract_number = models.CharField(max_length=35, blank=True)
    street = models.CharField(max_length=70, blank=True)
    house_number = models.CharField(max_length=16, blank=True)
    postcode = models.CharField(max_length=16, blank=True)
    town = models.CharField(max_length=35, blank=True)
    country = models.CharField(max_length=2, blank=True)
    language = models.CharField(max_length=2, blank=True)
    frequency = models.CharField(max_length=9, blank=True, choices=Frequency)
    days_to_pay = models.SmallIntegerField(null=True)
    recorded_at = models.DateTimeField()
    actor = models.CharField(max_length=200)

    @property
    def address(self) -> Address:
        return Address.of(self)
