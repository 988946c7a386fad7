"""Forms made from the office's questions. The services check what is stated."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, Final

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from vorsorge.office import forms as described
from vorsorge.office.labels import Label
from vorsorge.web import formats
from vorsorge.web.forms import AmountField, CellField, DayField, PercentField
from vorsorge.web.staff.forms import BLANK, employer_choices, plan_choices
from vorsorge.web.staff.pages import posted

_FIELDS: Final[Mapping[str, type[forms.Field]]] = {
    "amount": AmountField,
    "percent": PercentField,
    "date": DayField,
    "yes_no": forms.BooleanField,
}
_WRITERS: Final[Mapping[str, Callable[[int], str]]] = {"CHF": formats.chf, "%": formats.rate}
_NOT_FRANCS: Final = {"fluctuation", "equalisation", "index_start", "index_end"}
_HELP: Final = {
    "available": _("Net of liabilities and of the reserves without waiver (Art. 44 BVV 2)."),
    "waived_reserve": _("They are part of the available assets."),
    "fluctuation": _("If not as the plan states it."),
    "equalisation": _("If not as the plan states it."),
    "reference": _("A reference can be used only once."),
}


class QuestionForm(forms.Form):
    """A link can fill it in through its query."""

    def __init__(
        self, about: described.Form, request: HttpRequest, sent: Any = None, /, **initial: Any
    ) -> None:
        initial |= request.GET.dict()
        super().__init__(sent or posted(request), request.FILES or None, initial=initial)
        self.about = about
        self.fields = {each.name: _field(each) for each in about.fields}

    @property
    def stated(self) -> dict[str, Any]:
        """As it was typed, for the service to read."""
        return {name: self[name].data for name in self.about.names}

    @property
    def summary(self) -> Iterator[tuple[Label, object]]:
        """What was understood, to be read once more before it is booked."""
        for about in self.about.fields:
            field, value = self.fields[about.name], self.cleaned_data[about.name]
            if value in (None, ""):
                continue
            if isinstance(field, CellField):
                value = _WRITERS.get(field.unit, field.write)(value)
            yield about.label, dict(about.choices).get(value, value)


class DayForm(forms.Form):
    on = DayField(label=_("Figures on"))


class PersonForm(forms.Form):
    person = forms.IntegerField(label=_("Person no."), min_value=1)


class ProfileForm(forms.Form):
    file = forms.FileField(label=_("A new profile, as a TOML file"))


def assumptions_field() -> forms.FileField:
    return forms.FileField(
        label=_("Assumptions, as a TOML file"),
        help_text=_("Without a file, the stored assumptions apply."),
        required=False,
    )


def _field(about: described.Field) -> forms.Field:
    options: dict[str, Any] = {
        "label": about.label,
        "required": about.required,
        "help_text": _HELP.get(about.name, ""),
    }
    if about.kind == "plan":
        return forms.ChoiceField(choices=plan_choices(), **options)
    if about.kind == "employer":
        names = [(name, name) for key, name in employer_choices() if key]
        return forms.ChoiceField(choices=[BLANK, *names], **options)
    if about.name == "measure":  # its default is the first choice
        return forms.ChoiceField(choices=about.choices, label=about.label)
    if about.choices:
        return forms.ChoiceField(choices=[BLANK, *about.choices], **options)
    field = _FIELDS.get(about.kind, forms.CharField)(**options)
    if about.kind == "integer":
        field.widget.attrs |= {"inputmode": "numeric", "class": "short", "autocomplete": "off"}
    if about.name in _NOT_FRANCS:
        field.unit = ""  # type: ignore[attr-defined]
    return field
