"""One page for every calculator, made from its description."""

from typing import Any, Final

from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from vorsorge.exchange.calculators import GROUPS, presenting
from vorsorge.exchange.calculators.model import Calculator, Field
from vorsorge.office.fund import calculators
from vorsorge.office.roles import Right
from vorsorge.rules.language import say
from vorsorge.valuation.bases import SAMPLE
from vorsorge.web import formats
from vorsorge.web.access import allow
from vorsorge.web.forms import DayField, refusals
from vorsorge.web.fund.pages import page, readers
from vorsorge.web.staff.forms import BLANK

_UNITS: Final = {"percent": "%", "amount": "CHF"}


class CalculatorForm(forms.Form):
    """It takes any text, since the calculator reads and bounds its own values."""

    def __init__(self, calculator: Calculator, request: HttpRequest) -> None:
        super().__init__(*((request.POST, request.FILES) if request.method == "POST" else ()))
        self.fields = {each.key: _field(each, request) for each in calculator.fields}

    def given(self, *, files: bool) -> dict[str, Any]:
        return {
            key: value
            for key, value in self.cleaned_data.items()
            if isinstance(self.fields[key], forms.FileField) == files
        }


def _field(about: Field, request: HttpRequest) -> forms.Field:
    several = _("Separate several values by semicolons.") * (about.most > 1 and not about.choices)
    options: dict[str, Any] = {
        "label": say(about.label),
        "help_text": f"{say(about.help)} {several}".strip(),
        "required": about.required or bool(about.default),
        "initial": about.default.replace(" ", "; "),
    }
    if about.kind == "basis":
        names = [each for each in calculators.basis_names(request.user) if each != SAMPLE]
        choices = [*((each, each) for each in names), (SAMPLE, _("Sample basis"))]
        return forms.ChoiceField(choices=choices, label=options["label"])
    if about.choices:
        choices = [(code, say(label)) for code, label in about.choices.items()]
        return forms.ChoiceField(choices=[*[BLANK] * (not about.default), *choices], **options)
    if kind := {"file": forms.FileField, "flag": forms.BooleanField, "date": DayField}.get(
        about.kind
    ):
        made: forms.Field = kind(**options)
        return made
    field = forms.CharField(max_length=1_000, **options)
    field.widget.attrs["autocomplete"] = "off"
    field.unit = _UNITS.get(about.kind, "")  # type: ignore[attr-defined]
    return field


@readers
def listing(request: HttpRequest) -> HttpResponse:
    groups = {
        say(title): [(each.name, say(each.title), say(each.summary)) for each in group]
        for title, group in GROUPS.items()
    }
    return page(request, "calculators", groups=[*groups.items()])


@allow(Right.READ_FUND)
def calculate(request: HttpRequest, kind: str) -> HttpResponse:
    calculator = calculators.get(request.user, kind)
    form, shown = CalculatorForm(calculator, request), {}
    if form.is_valid():
        with refusals(form):
            stated, files = form.given(files=False), form.given(files=True)
            result = calculators.calculate(request.user, kind, stated, files)
            sections = [*presenting.sections(result, formats.number)]
            shown = {"result": result, "sections": sections, "notes": presenting.notes(result)}
    title, summary = say(calculator.title), say(calculator.summary)
    return page(request, "calculator", title=title, summary=summary, form=form, **shown)
