"""The lines of the employer's accounts, under the names that JSON and the note share."""

from typing import Final

from vorsorge.actuarial.ias19.accounts import Year
from vorsorge.rules.language import phrase
from vorsorge.rules.money import Money

TITLES: Final = {
    "net_liability": phrase("Movements in the net liability (IAS 19.140)"),
    "profit_or_loss": phrase("Cost in profit or loss (IAS 19.120, 19.141)"),
    "oci": phrase("Remeasurements in other comprehensive income (IAS 19.141(c))"),
    "obligation": phrase("Movements in the obligation (IAS 19.140(a)(ii))"),
    "assets": phrase("Movements in the plan assets (IAS 19.140(a)(i))"),
    "asset_ceiling": phrase("Movements in the effect of the asset ceiling (IAS 19.140(a)(iii))"),
}

LABELS: Final = {
    "opening": phrase("1 January"),
    "closing": phrase("31 December"),
    "total": phrase("Total"),
    "profit_or_loss": phrase("Cost in profit or loss"),
    "remeasurements": phrase("Remeasurements"),
    "current_service_cost": phrase("Current service cost of the employer"),
    "past_service_cost": phrase("Past service cost from plan amendments"),
    "net_interest": phrase("Net interest"),
    "interest": phrase("Interest"),
    "administration": phrase("Administration cost, without asset management"),
    "employer_contributions": phrase("Contributions by the employer"),
    "employee_contributions": phrase("Ordinary contributions by employees"),
    "employee_recovery": phrase("Recovery contributions by employees"),
    "brought_in": phrase("Entry benefits and buy-ins"),
    "benefits": phrase("Benefits paid or fallen due"),
    "financial": phrase("Changes in financial assumptions"),
    "demographic": phrase("Changes in demographic assumptions"),
    "experience": phrase("Experience adjustments"),
    "asset_return": phrase("Return on plan assets beyond the interest"),
    "asset_ceiling": phrase("Change in the effect of the asset ceiling"),
}


def statements(year: Year) -> dict[str, dict[str, Money]]:
    """In each, the last line is the sum of the others. But for the assets, a burden is positive."""
    cash, opening, closing = year.cash, year.opening, year.closing
    service = {
        "current_service_cost": year.service_cost,
        "past_service_cost": year.past_service_cost,
    }
    moved = {
        "employee_contributions": cash.employee,
        "brought_in": cash.brought_in,
        "benefits": -cash.benefits,
    }
    actuarial = {
        "financial": year.financial,
        "demographic": year.demographic,
        "experience": year.experience,
    }
    return {
        "net_liability": {
            "opening": opening.net_liability,
            "profit_or_loss": year.profit_or_loss,
            "employer_contributions": -cash.employer,
            "remeasurements": year.remeasurements,
            "closing": closing.net_liability,
        },
        "profit_or_loss": {
            **service,
            "net_interest": year.net_interest,
            "administration": cash.administration,
            "total": year.profit_or_loss,
        },
        "oci": {
            **actuarial,
            "asset_return": -year.asset_return,
            "employee_recovery": -cash.employee_recovery,
            "asset_ceiling": year.ceiling_change,
            "total": year.remeasurements,
        },
        "obligation": {
            "opening": opening.dbo,
            **service,
            "interest": year.interest_cost,
            **moved,
            **actuarial,
            "closing": closing.dbo,
        },
        "assets": {
            "opening": opening.assets,
            "interest": year.interest_income,
            "employer_contributions": cash.employer,
            "employee_recovery": cash.employee_recovery,
            **moved,
            "administration": -cash.administration,
            "asset_return": year.asset_return,
            "closing": closing.assets,
        },
        "asset_ceiling": {
            "opening": opening.ceiling_effect,
            "interest": year.ceiling_interest,
            "remeasurements": year.ceiling_change,
            "closing": closing.ceiling_effect,
        },
    }
