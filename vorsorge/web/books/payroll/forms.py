from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from vorsorge.books.payroll.departures import OutgoingTransfer
from vorsorge.exchange.payroll.showing import ProposalReview
from vorsorge.members import employers
from vorsorge.office.labels import CHOICES, FIELDS
from vorsorge.web import formats
from vorsorge.web.books.payroll.labels import OCCASIONS
from vorsorge.web.forms import DayField
from vorsorge.web.staff.forms import BLANK, employer_choices, plan_choices


class FileForm(forms.Form):
    file = forms.FileField(label=_("File"), allow_empty_file=True)


class OwnSalariesForm(FileForm):
    valid_from = DayField(
        label=_("Valid from"), required=False, help_text=_("For a spreadsheet without dates.")
    )
    all_staff = forms.BooleanField(label=_("The spreadsheet lists all staff"), required=False)


class SalariesForm(OwnSalariesForm):
    field_order = ("file", "employer")
    employer = forms.TypedChoiceField(
        label=_("Employer"),
        choices=employer_choices,
        coerce=int,
        empty_value=None,
        required=False,
        help_text=_("An ELM declaration names it itself."),
    )


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Plan code"), required=False, help_text=_("Empty for salaries without a code.")
    )
    plan = forms.ChoiceField(label=_("Plan"), choices=plan_choices)
    second = forms.ChoiceField(label=_("Supplementary plan"), choices=plan_choices, required=False)


class AmendForm(forms.Form):
    """The service reads the texts. What is left empty stays as it is."""

    def __init__(self, proposal: ProposalReview, *args: Any) -> None:
        super().__init__(*args)
        texts = {"date": _("Value date"), "bvg_amount": FIELDS["bvg_amount"]}
        if proposal.notices:
            notices = [
                (number, f"{OCCASIONS[each.occasion]} {formats.day(each.on)}")
                for number, each in enumerate(proposal.notices, 1)
            ]
            if len(notices) > 1:
                self.fields["notice"] = forms.ChoiceField(label=_("Notice"), choices=notices)
            occasions = [each for each in OCCASIONS.items() if each[0] != "missing"]
            self._choice("occasion", _("Type"), occasions)
            texts = {"date": _("Date"), "code": _("Plan code")}
            texts |= {name: FIELDS[name] for name in ("salary", "employment_pct", "end_date")}
        for name, label in (texts | {n: FIELDS[n] for n in ("ahv_number", "birth_date")}).items():
            self.fields[name] = forms.CharField(label=label, required=False)
            self.fields[name].widget.attrs["autocomplete"] = "off"
        if proposal.notices:
            self._choice("sex", FIELDS["sex"], [(sex, CHOICES[sex]) for sex in "fm"])
            for name, label in (
                ("keep_civil_status", _("Keep the fund's civil status")),
                ("keep_address", _("Keep the fund's address")),
            ):
                self.fields[name] = forms.BooleanField(label=label, required=False)
        else:
            self._choice("employer", _("Employer"), [(n, n) for n in employers.names().values()])
            self._choice("plan", _("Plan"), plan_choices()[1:])

    def _choice(self, name: str, label: Any, choices: Sequence[Any]) -> None:
        self.fields[name] = forms.ChoiceField(
            label=label, choices=[BLANK, *choices], required=False
        )


class ExitDataForm(forms.Form):
    event = forms.Field()
    receiver = forms.CharField(
        label=_("Next institution"),
        max_length=200,
        required=False,
        help_text=_("By default, whoever the payment goes to."),
    )
    iban = forms.CharField(label="IBAN", required=False)
    uid = forms.CharField(label=_("UID"), required=False)

    def __init__(self, transfers: Sequence[OutgoingTransfer], *args: Any) -> None:
        super().__init__(*args)
        choices = [
            (e.event, f"{formats.day(e.on)}, {formats.chf(e.amount)}, {reason}")
            for e in transfers
            for reason in [_("Divorce") if e.divorce else _("Exit")]
        ]
        self.fields["event"] = forms.TypedChoiceField(
            label=_("Payment"), choices=choices, coerce=int
        )
