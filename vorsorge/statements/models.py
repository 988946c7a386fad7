"""The record of every document that the fund has issued."""

import re
from functools import cached_property

import msgspec
from django.db import models

from vorsorge.members.models import Person
from vorsorge.statements import wording
from vorsorge.statements.data import Kind, Statement


class Document(models.Model):
    """A PDF as it was issued. A correction is a further row, with the next edition."""

    person = models.ForeignKey(Person, models.PROTECT, related_name="documents", db_index=False)
    kind = models.CharField(max_length=12, choices=[(each.value, each.value) for each in Kind])
    on = models.DateField()
    edition = models.SmallIntegerField()
    """The translations of a statement share it."""
    language = models.CharField(max_length=2)
    replaces = models.DateField(null=True)
    """The day on which the edition before was issued."""
    data = models.JSONField()
    versions = models.JSONField()
    """By stream, the version that was read. Stream 0 holds the rules."""
    sha256 = models.CharField(max_length=64)
    issued_at = models.DateTimeField()
    actor = models.CharField(max_length=200)

    superseded: bool
    """Whether there is a later edition. `archive.documents` works it out."""

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["person", "kind", "on", "edition", "language"], name="issued_once"
            )
        ]

    @cached_property
    def statement(self) -> Statement:
        return msgspec.convert(self.data, Statement)

    @property
    def title(self) -> str:
        """In the active language."""
        return wording.title(Kind(self.kind), self.on)

    @property
    def number(self) -> str:
        """As it is printed."""
        letter = "S" if self.kind == Kind.ON_DEMAND else self.kind[0].upper()  # O looks like 0
        return f"{letter}{self.on:%Y%m%d}-{self.person_id}-{self.edition}"

    @property
    def file_name(self) -> str:
        ahv_number = re.sub(r"[^0-9.]", "", self.data["addressee"]["ahv_number"])
        return f"{self.kind}-{self.on}-{ahv_number}-{self.language}-{self.edition}.pdf"
