"""Form fields that read what a file's cell may hold, and refusals as form errors."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext_lazy as _

from vorsorge.exchange import tables
from vorsorge.exchange.tables.cells import Context, tidy
from vorsorge.office import stating
from vorsorge.rules.errors import Refusal
from vorsorge.web import formats

# Django's own messages, whose German has a letter that Switzerland does not use.
_RETRANSLATED = (
    _("Ensure this value is less than or equal to %(limit_value)s."),
    _("Ensure this value is greater than or equal to %(limit_value)s."),
)


class Renderer(TemplatesSetting):
    form_template_name = "web/form.html"
    field_template_name = "web/field.html"


def sentence(message: object) -> str:
    text = str(message)
    return text[:1].upper() + text[1:]


@contextmanager
def refusals(form: forms.BaseForm, *others: forms.BaseForm) -> Iterator[None]:
    """Ends the block at a `Refusal`. Each cause stands at its field, or else above `form`."""
    try:
        yield
    except Refusal as refusal:
        for cause in stating.causes(refusal):
            owner = next((each for each in others if cause.field in each.fields), form)
            owner.add_error(cause.field if cause.field in owner.fields else None, sentence(cause))


class CellField(forms.Field):
    """Takes the spellings of `parser`, and cleans to None when it is empty."""

    parser: ClassVar[tables.CellParser]
    attrs: ClassVar[dict[str, Any]] = {}
    unit: ClassVar[str] = ""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"autocomplete": "off", "class": "short", **self.attrs}

    def to_python(self, value: Any) -> Any:
        if not (cell := tidy("" if value is None else str(value))):
            return None
        try:
            return self.parser.read(cell, Context(lambda: iter([cell])))
        except Refusal as refusal:
            raise forms.ValidationError(sentence(refusal), code="invalid") from None

    def prepare_value(self, value: Any) -> Any:
        """What the user typed comes back as typed; an initial value is written out."""
        return value if value is None or isinstance(value, str) else self.write(value)

    def write(self, value: Any) -> str:
        return str(value)


class AmountField(CellField):
    """Francs, cleaned to centimes."""

    parser, unit = tables.AMOUNT, "CHF"
    attrs: ClassVar = {"inputmode": "decimal"}

    def write(self, value: Any) -> str:
        return formats.amount(value)


class PercentField(CellField):
    """Percent, cleaned to millionths."""

    parser, unit = tables.PERCENT, "%"
    attrs: ClassVar = {"inputmode": "decimal"}

    def to_python(self, value: Any) -> Any:
        # The sign stands beside the field, so 0.8 is not in doubt as it is in a file.
        text = tidy("" if value is None else str(value))
        return super().to_python(f"{text}%" if text[-1:].isdigit() else text)

    def write(self, value: Any) -> str:
        return formats.rate(value).removesuffix("%")


class DayField(CellField):
    """A text field, since a browser's date picker follows its own locale and not the page's."""

    parser = tables.DATE
    attrs: ClassVar = {"placeholder": _("DD.MM.YYYY")}

    def write(self, value: Any) -> str:
        return formats.day(value)


class AhvNumberField(CellField):
    parser = tables.AHV_NUMBER
    attrs: ClassVar = {"placeholder": "756.0000.0000.00"}
