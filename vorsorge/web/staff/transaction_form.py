"""The form of any transaction, made from the office's description of it."""

import secrets
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Final

from django import forms
from django.utils.translation import gettext_lazy as _

from vorsorge.members.models import Person
from vorsorge.office import forms as described
from vorsorge.office import labels, stating
from vorsorge.web import formats
from vorsorge.web.forms import AhvNumberField, AmountField, DayField, PercentField
from vorsorge.web.staff.forms import BLANK, Choices, employer_choices, plan_choices

_FIELDS: Final[Mapping[str, type[forms.Field]]] = {
    "amount": AmountField,
    "percent": PercentField,
    "date": DayField,
    "ahv_number": AhvNumberField,
    "integer": forms.IntegerField,
    "text": forms.CharField,
}
_YES_NO: Final[Choices] = [("", _("Not stated")), ("yes", _("Yes")), ("no", _("No"))]
_SELDOM: Final = {"employer", "plan", "reference"}
_TAKEN_OVER: Final = {"art17_deposits", "art17_contributions"}


class TransactionForm(forms.Form):
    """`relatives` are offered where the transaction concerns someone who is recorded already."""

    def __init__(
        self, about: described.Form, *args: Any, relatives: Iterable[Person] = (), **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.about = about
        self.fields = {each.name: _field(each) for each in about.fields}
        if "employment_pct" in self.fields:  # a file may give it in either column
            self.fields.pop("degree_pct", None)
        if "relative_ahv_number" in self.fields and "relative_birth_date" not in self.fields:
            del self.fields["relative_last_name"], self.fields["relative_first_name"]
            self.fields["relative_ahv_number"] = forms.ChoiceField(
                label=_("Dependant"),
                choices=[BLANK, *((each.ahv_number, each.label) for each in relatives)],
                required="relative_ahv_number" in about.required,
            )

    @property
    def usual(self) -> list[forms.BoundField]:
        return [each for each in self if not self._is_seldom(each)]

    @property
    def seldom(self) -> list[forms.BoundField]:
        return [each for each in self if self._is_seldom(each)]

    @property
    def shows_seldom(self) -> bool:
        return any(each.errors or each.value() for each in self.seldom)

    @property
    def stated(self) -> dict[str, str]:
        """As it was typed, for the service to read."""
        return {name: self.data.get(name, "") for name in self.fields}

    @property
    def summary(self) -> list[tuple[labels.Label, str]]:
        """What was understood, to be read once more before booking."""
        return list(_summary(self.about, self.stated))

    def _is_seldom(self, field: forms.BoundField) -> bool:
        seldom = _SELDOM
        if self.about.name in ("member", "entry"):
            seldom = seldom | _TAKEN_OVER | set(described.of_transaction("past").names)
        return field.name in seldom and not field.field.required


def new_reference() -> str:
    """Each preview carries one, by which the ledger knows a second click from a second booking."""
    return f"W-{secrets.token_hex(6).upper()}"


def summary_of(type_: str, content: Mapping[str, str]) -> list[tuple[labels.Label, str]]:
    """Of the transaction that a request or an approval holds."""
    return list(_summary(described.of_transaction(type_), content))


def initial_of(type_: str, content: Mapping[str, str]) -> dict[str, Any]:
    values = _read(described.of_transaction(type_), content)
    return {name: content[name] if type(each) is bool else each for name, each in values.items()}


def _field(about: described.Field) -> forms.Field:
    options: dict[str, Any] = {"label": about.label, "required": about.required}
    if about.kind in _FIELDS:
        return _FIELDS[about.kind](**options)
    if about.kind == "employer":
        choices = [BLANK, *((name, name) for key, name in employer_choices() if key)]
    elif about.kind == "plan":
        choices = plan_choices()
    else:
        choices = _YES_NO if about.kind == "yes_no" else [BLANK, *about.choices]
    return forms.ChoiceField(choices=choices, **options)


def _summary(
    about: described.Form, stated: Mapping[str, str]
) -> Iterator[tuple[labels.Label, str]]:
    values = _read(about, stated)
    for field in about.fields:
        if (value := values.get(field.name)) is None:
            continue
        if field.kind == "yes_no":
            value = _("Yes") if value else _("No")
        elif field.choices:
            value = dict(field.choices)[value]
        yield field.label, formats.of_kind(field.kind, value)


def _read(about: described.Form, stated: Mapping[str, str]) -> dict[str, Any]:
    return stating.read({name: stated.get(name) for name in about.names}, about.names)
