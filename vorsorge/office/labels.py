"""What transactions, their fields and their choices are called on a page."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Final, TypeAlias

from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

Label: TypeAlias = "StrOrPromise"

OTHER: Final = _("Other")
NEW_MEMBER: Final = _("New member")

_GROUPS: Final = (
    (
        _("Employment"),
        {
            "entry": _("Further employment or re-entry"),
            "salary": _("Change of salary"),
            "employment_level": _("Change of employment level"),
            "plan_change": _("Change of plan"),
            "employer_change": _("Change of employer"),
            "unpaid_leave": _("Unpaid leave"),
            "health_reservation": _("Health reservation"),
        },
    ),
    (
        _("Deposits"),
        {
            "transfer_in": _("Transfer in"),
            "buy_in": _("Buy-in"),
            "declaration": _("Declaration for buy-ins"),
            "surplus": _("Share of the surplus"),
        },
    ),
    (
        _("Leaving"),
        {
            "exit": _("Exit"),
            "stay_insured": _("Staying insured"),
            "payment_details": _("Payment details received"),
            "payout": _("Payout"),
            "claim_settled": _("Claim settled"),
            "claim_waived": _("Claim waived"),
        },
    ),
    (
        _("Home ownership"),
        {
            "home_withdrawal": _("Home withdrawal"),
            "home_repayment": _("Repayment of a home withdrawal"),
            "pledge": _("Pledge"),
            "pledge_realisation": _("Realisation of a pledge"),
        },
    ),
    (
        _("Family"),
        {
            "marriage": _("Marriage or registered partnership"),
            "civil_status": _("Civil status"),
            "dependant": _("Dependant"),
            "full_orphan": _("A child loses the other parent"),
            "dependant_end": _("End of a dependant's claim"),
            "divorce_out": _("Divorce transfer out"),
            "divorce_in": _("Divorce transfer in"),
            "buy_back": _("Buy-back after a divorce"),
            "divorce_pension": _("Pension shared in a divorce"),
        },
    ),
    (
        _("Benefits"),
        {
            "retirement": _("Retirement"),
            "incapacity": _("Incapacity to work"),
            "disability": _("Disability"),
            "recovery": _("Recovery of health"),
            "other_income": _("Other income"),
            "death": _("Death"),
            "commutation": _("Commutation"),
        },
    ),
    (
        _("Notices"),
        {
            "consent": _("Consents received"),
            "maintenance_notice": _("Notice of unpaid maintenance"),
            "maintenance_report": _("Report to the maintenance office"),
            "maintenance_end": _("Maintenance notice revoked"),
        },
    ),
    (
        _("Take-over"),
        {
            "take_over": _("Balances taken over"),
            "past": _("Data from a former fund"),
            "pension_take_over": _("Pension taken over"),
            "dependant_pension": _("Dependant's pension taken over"),
        },
    ),
    (
        _("Corrections"),
        {
            "birth_date": _("Correction of the birth date"),
            "sex": _("Correction of the sex"),
            "accept_flag": _("Accept a flagged event"),
            "reversal": _("Reversal"),
        },
    ),
)

TYPES: Final[Mapping[str, tuple[Label, Label]]] = {
    name: (group, label) for group, types in _GROUPS for name, label in types.items()
}
"""Each with its group."""

FIELDS: Final[Mapping[str, Label]] = {
    "accident": _("An accident or military insurer pays"),
    "age": _("Age of the early retirement"),
    "ahv_number": _("AHV number"),
    "amount": _("Amount"),
    "arrival_date": _("First entry into a Swiss fund, after arriving from abroad"),
    "art17_contributions": _("Own contributions under Art. 17 FZG"),
    "art17_deposits": _("Entry payments under Art. 17 FZG"),
    "benefit_at_50": _("Vested benefit at 50"),
    "benefit_at_marriage": _("Vested benefit at the marriage"),
    "benefit_before_withdrawal": _("Vested benefit before the withdrawal"),
    "benefits_drawn": _("Old-age benefits drawn"),
    "birth_date": _("Date of birth"),
    "bought_in": _("Recent buy-in"),
    "buy_in_date": _("Date of the buy-in"),
    "bvg_amount": _("BVG share"),
    "bvg_pension": _("Yearly BVG pension"),
    "bvg_salary": _("Coordinated salary"),
    "capital_pct": _("Share taken as capital"),
    "civil_status": _("Civil status"),
    "consent": _("The spouse has consented in writing"),
    "cooperative": _("Shares in a housing cooperative"),
    "date": _("Value date"),
    "degree_pct": _("Degree"),
    "destination": _("Paid to"),
    "divorce_gap": _("Left to buy back after a divorce"),
    "divorce_gap_bvg": _("BVG share of what is left to buy back"),
    "employer": _("Employer"),
    "credits": _("Money in"),
    "debits": _("Money out"),
    "employment_pct": _("Level of employment"),
    "end_date": _("Last day"),
    "entry_date": _("First insured day"),
    "eu_insured": _("Under mandatory insurance in the EU or EFTA"),
    "event": _("Number of the event"),
    "first_name": _("First name"),
    "ground": _("Ground for a cash payment"),
    "last_name": _("Last name"),
    "marriage_date": _("Date of the marriage"),
    "new_employer": _("New employer"),
    "new_plan": _("New plan"),
    "opening_balance": _("Balance taken over"),
    "opening_bvg_balance": _("BVG share"),
    "original_entry_date": _("Original entry"),
    "own_property": _("Paid from own property"),
    "pension": _("Yearly pension"),
    "pension_type": _("Type of pension"),
    "pillar_3a": _("Pillar 3a balance"),
    "plan": _("Plan"),
    "pledged": _("Amount pledged"),
    "reference": _("Reference"),
    "relation": _("Relation"),
    "relative_ahv_number": _("Relative's AHV number"),
    "relative_birth_date": _("Relative's date of birth"),
    "relative_first_name": _("Relative's first name"),
    "relative_last_name": _("Relative's last name"),
    "relative_sex": _("Relative's sex"),
    "reserved": _("A health reservation applies"),
    "reverses": _("Reference or number (#12) to reverse"),
    "salary": _("Annual salary"),
    "saving": _("Saving goes on"),
    "sex": _("Sex"),
    "start_date": _("Start of the pension"),
    "vested_elsewhere": _("Vested benefits held elsewhere"),
    "withdrawal_date": _("Date of the withdrawal"),
    "withdrawn": _("Withdrawn for a home and not repaid"),
    "withdrawn_bvg": _("BVG share of the withdrawal"),
}

_FROM: Final = {"date": _("Valid from")}
_DAY: Final = {"date": _("Date")}
_LAST_INSURED: Final = {"date": _("Last insured day")}
_PAY: Final = _FROM | {"amount": FIELDS["salary"], "degree_pct": FIELDS["employment_pct"]}
_RISK: Final = {"start_date": _("Start of the incapacity"), "end_date": _("End of continued pay")}
_PROCEEDINGS: Final = {"start_date": _("Start of the proceedings")}

FIELDS_OF_TYPES: Final[Mapping[str, Mapping[str, Label]]] = {
    **dict.fromkeys(("plan_change", "employer_change", "unpaid_leave", "declaration"), _FROM),
    **dict.fromkeys(("civil_status", "incapacity", "recovery", "maintenance_notice"), _FROM),
    **dict.fromkeys(("take_over", "past", "dependant_pension", "full_orphan"), _FROM),
    **dict.fromkeys(("health_reservation", "payment_details", "dependant_end", "consent"), _DAY),
    **dict.fromkeys(("maintenance_report", "maintenance_end", "birth_date", "sex"), _DAY),
    **dict.fromkeys(("accept_flag", "reversal"), _DAY),
    **dict.fromkeys(("salary", "employment_level", "stay_insured"), _PAY),
    "entry": {"date": FIELDS["entry_date"], "amount": FIELDS["opening_balance"]},
    "exit": _LAST_INSURED,
    "pledge": _DAY | {"amount": FIELDS["pledged"]},
    "marriage": {"date": FIELDS["marriage_date"], "amount": FIELDS["benefit_at_marriage"]},
    "dependant": {
        "date": _("Start of the relation"),
        "end_date": _("End of education or of maintenance"),
        "degree_pct": _("Share of the death benefit"),
        "amount": _("Yearly maintenance awarded"),
        "start_date": FIELDS["marriage_date"],
    },
    "divorce_out": _PROCEEDINGS,
    "divorce_in": _PROCEEDINGS,
    "divorce_pension": _FROM
    | {"amount": _("Yearly amount given up"), "pension": _("Former spouse's yearly pension")},
    "retirement": _LAST_INSURED
    | {
        "amount": _("Lump sum"),
        "degree_pct": _("Share of a partial retirement"),
        "salary": _("Remaining annual salary"),
    },
    "disability": _FROM | _RISK | {"degree_pct": _("Degree of disability")},
    "other_income": _FROM | {"salary": _("Presumed lost earnings"), "amount": _("Other income")},
    "death": {"date": _("Date of death")} | _RISK,
    "commutation": {"date": FIELDS["end_date"], "amount": _("Lump sum")},
    "pension_take_over": _FROM | {"amount": FIELDS["opening_balance"]},
}
"""Where a type gives a field a meaning of its own."""

CHOICES: Final[Mapping[str, Label]] = {
    "f": _("Female"),
    "m": _("Male"),
    "fund": _("Another pension fund"),
    "account": _("Vested-benefit account or policy"),
    "substitute": _("Substitute scheme"),
    "cash": _("Cash payment"),
    "emigration": _("Leaving Switzerland for good"),
    "self_employment": _("Self-employment"),
    "small_amount": _("Small amount"),
    "single": _("Single"),
    "married": _("Married or in a registered partnership"),
    "divorced": _("Divorced"),
    "widowed": _("Widowed"),
    "spouse": _("Spouse"),
    "partner": _("Life partner"),
    "ex_spouse": _("Former spouse"),
    "child": _("Child"),
    "supported": _("Supported person"),
    "parent": _("Parent"),
    "sibling": _("Sibling"),
    "heir": _("Other heir"),
    "old_age": _("Old age"),
    "disability": _("Disability"),
    "orphan": _("Orphan"),
}

STATUSES: Final[Mapping[str, Label]] = {
    "deceased": _("Deceased"),
    "disabled": _("Disabled"),
    "partly_disabled": _("Partly disabled"),
    "partly_retired": _("Partly retired"),
    "active": _("Active"),
    "staying_insured": _("Staying insured"),
    "on_leave": _("Unpaid leave"),
    "retired": _("Retired"),
    "survivor": _("Survivor"),
    "exited": _("Exited"),
    "dependant": _("Dependant"),
    "not_entered": _("Not yet entered"),
}

MEASURES: Final[Mapping[str, Label]] = {
    "interest": _("Interest rate"),
    "mandatory_interest": _("Interest on the mandatory part"),
    "pension_increase": _("Pension increase"),
    "contribution_reduction": _("Contribution reduction"),
    "recovery_contribution": _("Recovery contribution"),
    "interest_cut": _("Cut below the minimum rate"),
}

WORK_TOPICS: Final[Mapping[str, Label]] = {
    "flag": _("Flagged events"),
    "hold": _("Held payments"),
    "payment": _("Unpaid or overpaid"),
    "due": _("Benefits due"),
    "claim": _("Claims"),
    "deadline": _("Missed deadlines"),
    "retirement": _("Past the reference age"),
    "spouse": _("Spouse not recorded"),
    "law": _("Missing legal figures"),
}


def plainly(name: str) -> str:
    """For what has no label of its own."""
    return name.replace("_", " ").capitalize()
