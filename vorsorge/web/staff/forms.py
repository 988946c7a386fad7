"""The workspace's small forms. The services check what is stated; these only read it."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import Any, Final

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from vorsorge.accounts import fund
from vorsorge.members import employers
from vorsorge.office.labels import Label
from vorsorge.web.forms import DayField

Choices = list[tuple[Any, Label]]

BLANK: Final = ("", "\N{EN DASH}")
_YEARS: Final = range(1900, 3000)


def employer_choices() -> Choices:
    return [BLANK, *sorted(employers.names().items(), key=lambda each: each[1].casefold())]


def plan_choices() -> Choices:
    return [BLANK, *((code, code) for code in sorted(fund.current().rules.plans))]


def language_field(blank: Label = "") -> forms.ChoiceField:
    choices: Choices = [("", blank)] if blank else []
    return forms.ChoiceField(
        label=_("Language"), choices=[*choices, *settings.LANGUAGES], required=not blank
    )


def year_field(years: Iterable[int]) -> forms.TypedChoiceField:
    choices = [(year, str(year)) for year in sorted(years, reverse=True)]
    return forms.TypedChoiceField(label=_("Year"), choices=choices, coerce=int)


class MomentField(forms.DateTimeField):
    """The end of the day, minute or second that is given."""

    input_formats = ("%d.%m.%Y %H:%M:%S", "%d.%m.%Y %H:%M", "%d.%m.%Y")

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"autocomplete": "off", "placeholder": _("DD.MM.YYYY hh:mm")}

    def to_python(self, value: Any) -> datetime | None:
        if (moment := super().to_python(value)) is None:
            return None
        if moment.year not in _YEARS:
            raise forms.ValidationError(self.error_messages["invalid"], code="invalid")
        if (colons := str(value).count(":")) == 0:
            moment = moment.replace(hour=23, minute=59)
        second = moment.second if colons > 1 else 59
        return moment.replace(second=second, microsecond=moment.microsecond or 999_999)


class WhenForm(forms.Form):
    on = DayField(label=_("Figures on"), required=False)
    known_at = MomentField(label=_("As known at"), required=False)

    @property
    def asked(self) -> tuple[date | None, datetime | None]:
        return self.cleaned_data.get("on"), self.cleaned_data.get("known_at")


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), widget=forms.Textarea)


class NameForm(forms.Form):
    name = forms.CharField(label=_("Name"))


class TextsForm(forms.Form):
    """A line of text for each label."""

    def __init__(
        self, labels: Mapping[str, Label], *args: Any, required: Iterable[str] = (), **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        for name, label in labels.items():
            self.fields[name] = forms.CharField(label=label, required=name in required)
            self.fields[name].widget.attrs["autocomplete"] = "off"  # it is not the clerk's own
