"""Formats, form fields and charts."""

import re
from datetime import UTC, date, datetime

import pytest
from django.forms import ValidationError
from django.template import Context, Template
from django.utils import translation

from tests.web.specimen import BuyIn
from vorsorge.rules.errors import Refusal
from vorsorge.web import charts, forms
from vorsorge.web.charts import Series


@pytest.mark.parametrize(
    ("language", "filter_", "value", "text"),
    [
        ("de", "amount", -123_456_705, "-1'234'567.05"),
        ("fr", "chf", 125_050, "CHF\xa01'250.50"),
        ("it", "francs", 125_050, "1'251"),
        ("en", "francs", -49, "0"),
        ("de", "amount", 0, "0.00"),
        ("de", "amount", None, "\N{EN DASH}"),
        ("de", "rate", 12_500, "1.25%"),
        ("fr", "rate:1", 12_500, "1.3%"),
        ("it", "rate", 1_000_000, "100%"),
        ("de", "number:2", 1234.005, "1'234.01"),
        ("en", "day", date(2025, 3, 1), "01.03.2025"),
        ("de", "day", datetime(2025, 12, 31, 23, 30, tzinfo=UTC), "01.01.2026"),
        ("fr", "moment", datetime(2025, 7, 1, 15, 5, tzinfo=UTC), "01.07.2025 17:05"),
        ("de", "long_day", date(2025, 3, 1), "1. März 2025"),
        ("fr", "long_day", date(2025, 8, 1), "1er août 2025"),
        ("it", "long_day", date(2025, 3, 2), "2 marzo 2025"),
        ("en", "long_day", date(2025, 3, 1), "1 March 2025"),
    ],
)
def test_swiss_formats(language, filter_, value, text):
    with translation.override(language):
        template = Template(f"{{{{ value|{filter_} }}}}")
        assert template.render(Context({"value": value}, autoescape=False)) == text


@pytest.mark.parametrize(
    ("field", "typed", "value"),
    [
        (forms.AmountField, " CHF 10’000.- ", 1_000_000),
        (forms.AmountField, "1 250,50", 125_050),
        (forms.AmountField, "0", 0),
        (forms.PercentField, "0.8", 8_000),
        (forms.PercentField, "1", 10_000),
        (forms.PercentField, "1,125", 11_250),
        (forms.PercentField, "80 %", 800_000),
        (forms.DayField, "1.3.2025", date(2025, 3, 1)),
        (forms.DayField, "2025-03-01", date(2025, 3, 1)),
        (forms.AhvNumberField, "7561234567897", "756.1234.5678.97"),
    ],
)
@pytest.mark.parametrize("language", ["de", "fr"])
def test_a_field_reads_what_people_type_and_what_it_writes(field, typed, value, language):
    with translation.override(language):
        assert field().clean(typed) == value
        assert field().clean(field().prepare_value(value)) == value


@pytest.mark.parametrize(
    ("field", "typed", "cause"),
    [
        (forms.AmountField, "1.250", "ambiguous"),
        (forms.AmountField, "1\0", "is not"),
        (forms.AmountField, " ", "required"),
        (forms.DayField, "30.02.2025", "not a date of the calendar"),
        (forms.AhvNumberField, "756.1234.5678.98", "check digit"),
    ],
)
def test_a_field_names_what_is_wrong(field, typed, cause):
    with pytest.raises(ValidationError, match=cause):
        field().clean(typed)


@pytest.mark.parametrize(
    ("field", "shown_at"), [("day", "day"), ("other", "__all__"), (None, "__all__")]
)
def test_a_refusal_becomes_an_error_of_the_form(field, shown_at):
    form = BuyIn({"day": "1.3.2025"})

    with forms.refusals(form):
        raise Refusal("the year is closed", field=field)

    assert form.errors[shown_at] == ["The year is closed"]
    assert "The year is closed" in str(form)


def test_a_line_is_drawn_to_scale_with_its_gaps_in_any_language():
    with translation.override("de"):
        chart = charts.lines("<b>", "abcde", [Series("<i>", [0, 125, None, 400, 500])], write=str)

    assert re.findall(r'class="line" d="(.*?)"', chart) == ["M0 100L25 75", "M75 20L100 0"]
    assert re.findall(r'class="tick".*?>(\d+)<', chart) == ["0", "100", "200", "300", "400", "500"]
    assert not re.search("<b>|<i>|style", chart)


def test_stacked_bars_grow_away_from_zero_on_both_sides():
    series = [Series("a", [20]), Series("b", [-20]), Series("c", [60])]

    chart = charts.bars("", ["2025"], series, write=str, stacked=True)

    # The axis runs from -20 to 80, so one unit is one percent and zero lies at 80.
    boxes = re.findall(r'<rect.*? y="(\d+)%".*?height="(\d+)%"', chart)
    assert boxes == [("60", "20"), ("80", "20"), ("0", "60")]


@pytest.mark.parametrize("draw", [charts.lines, charts.bars])
@pytest.mark.parametrize("values", [[], [0], [None, None], [-500, -500], [1, 2]])
def test_a_chart_of_next_to_nothing_still_has_an_axis(draw, values):
    chart = draw("Title", range(len(values)), [Series("a", values)])

    ticks = re.findall(r'class="tick".*?>(.*?)<', chart)
    assert len(ticks) == len(set(ticks)) > 0
