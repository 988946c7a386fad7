"""What each service for the whole fund asks for, and the one way in which answers are read."""

from collections.abc import Mapping
from typing import Any, Final

from django.utils.translation import gettext_lazy as _

from vorsorge.accounts import fund
from vorsorge.exchange import tables
from vorsorge.members.models import Employer
from vorsorge.office import labels, stating
from vorsorge.office.forms import Field, Form
from vorsorge.office.labels import Label
from vorsorge.office.stating import Stated
from vorsorge.rules.errors import Refusal

_PARSERS: Final[Mapping[str, tables.CellParser]] = {
    "amount": tables.AMOUNT,
    "percent": tables.PERCENT,
    "date": tables.DATE,
    "yes_no": tables.YES_NO,
    "integer": tables.INTEGER,
}

_YEAR: Final = Field("year", "integer", _("Year"), True)
_PLAN: Final = Field("plan", "plan", _("Plan"), True)
_DRY_RUN: Final = Field("dry_run", "yes_no", _("Preview only, and book nothing"), False)
_ASSETS: Final = Field("assets", "amount", _("Assets, in place of those recorded"), False)
_LANGUAGES: Final = (("de", "Deutsch"), ("fr", "Français"), ("it", "Italiano"), ("en", "English"))


def _form(name: str, label: Label, *fields: Field) -> Form:
    return Form(name, label, labels.OTHER, fields)


CREDIT: Final = _form(
    "credit", _("Crediting"), Field("through", "date", _("Last day to credit"), True), _DRY_RUN
)
CLOSE_YEAR: Final = _form(
    "close_year",
    _("Year-end"),
    _YEAR,
    Field("catch_up", "yes_no", _("First close any earlier open years"), False),
    _DRY_RUN,
)
RECALCULATE: Final = _form(
    "recalculate", _("Recalculation"), Field("year", "integer", _("From the year"), True)
)
STATEMENTS: Final = _form(
    "statements",
    _("Annual statements"),
    _YEAR,
    Field("language", "choice", _("Language, in place of each person's own"), False, _LANGUAGES),
    Field("certificates", "yes_no", _("Issue the buy-in certificates instead"), False),
    Field("pensions", "yes_no", _("Issue the tax certificates for pensions instead"), False),
    Field("refresh", "yes_no", _("Also reissue if only an address or the profile differs"), False),
)
VALUE: Final = _form("value", _("Statutory valuation"), _YEAR, _ASSETS)
RESET: Final = _form(
    "reset_point_value",
    _("Point-value reset"),
    _PLAN,
    _YEAR,
    _ASSETS,
    Field("fluctuation", "amount", _("Fluctuation reserve in points"), False),
    Field("equalisation", "amount", _("Equalisation reserve in points"), False),
    Field("correct", "yes_no", _("Replace the plan's latest reset"), False),
    _DRY_RUN,
)
IAS19: Final = _form(
    "ias19",
    _("IAS 19 valuation"),
    _YEAR,
    Field("employer", "employer", _("Only for this employer"), False),
    Field("each_employer", "yes_no", _("One valuation for each employer"), False),
    Field("trial", "yes_no", _("A trial: neither assumptions nor result count later"), False),
)

RATE: Final = _form(
    "rate",
    _("Board decision"),
    _PLAN,
    _YEAR,
    Field("measure", "choice", _("Subject"), False, tuple(labels.MEASURES.items())),
    Field("rate_pct", "percent", _("Rate in percent"), True),
)
INDEXATION: Final = _form(
    "indexation",
    _("Indexation"),
    Field("year", "integer", _("On 1 January of the year"), True),
    Field("began", "integer", _("Pensions that began in"), True),
    Field("began_to", "integer", _("Up to and including"), False),
    Field("rate_pct", "percent", _("Rate in percent"), False),
    Field("index_start", "amount", _("Or the September price index at the start"), False),
    Field("index_end", "amount", _("September price index at the end"), False),
)
ASSETS: Final = _form(
    "assets",
    _("Assets"),
    _YEAR,
    Field("available", "amount", _("Available assets"), True),
    Field("employer_reserve", "amount", _("Employer reserves without waiver"), False),
    Field("waived_reserve", "amount", _("Employer reserves with waiver"), False),
    Field("plan", "plan", _("Only the part of this plan"), False),
)
SURPLUS: Final = _form(
    "surplus",
    _("Share a surplus"),
    Field("amount", "amount", _("Amount to share"), True),
    Field("date", "date", _("Value date"), True),
    Field("plan", "plan", _("Only among this plan's members"), False),
    Field("reference", "text", _("Reference"), False),
)


def read(form: Form, stated: Stated) -> dict[str, Any]:
    """A plan becomes its code, and an employer its id. A year has legal figures."""
    parsers = {each.name: _parser(each) for each in form.fields}
    values, refusals = stating.read(stated, parsers, form.required, parsers), []
    for each in form.fields:
        try:
            if each.name in values:
                values[each.name] = _known(each, values[each.name])
        except Refusal as refusal:
            refusals.append(Refusal(str(refusal), field=each.name))
    stating.refuse(refusals)
    return values


def _parser(field: Field) -> tables.CellParser:
    if field.choices:
        return tables.choice({key: () for key, _label in field.choices})
    return _PARSERS.get(field.kind, tables.TEXT)


def _known(field: Field, value: Any) -> Any:
    if field.kind == "plan":
        return fund.current().rules.code(value)
    if field.kind == "employer":
        if found := Employer.objects.filter(key=value.casefold()).first():
            return found.pk
        raise Refusal(str(_("The fund has no such employer.")))
    if field.kind == "date" or field.name == "year":
        fund.current().rules.law(value.year if field.kind == "date" else value)
    return value
