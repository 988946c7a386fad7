"""The assumptions of a statutory valuation, in a board's words."""

from typing import Final

from vorsorge.rules.language import phrase, say

LABELS: Final = {
    "valid_from": phrase("First year of these assumptions"),
    "basis": phrase("Technical bases"),
    "period_year": phrase("Year of the period table"),
    "technical_rate_pct": phrase("Technical rate"),
    "spouse_method": phrase("Method for spouses' pensions"),
    "child_end_age": phrase("Children's pensions end at age"),
    "provisions.longevity_pct": phrase("Longevity provision for each year"),
    "provisions.conversion_from_age": phrase("Conversion losses are provided for from age"),
    "provisions.lump_sum_pct": phrase("Lump sums at retirement"),
    "provisions.security_pct": phrase("Security level for risk fluctuations"),
    "provisions.incapacity_pct": phrase("Incapacities that end in a pension"),
    "provisions.unreported_months": phrase("Months of unreported claims"),
    "provisions.known_claims": phrase("Further known claims, CHF"),
    "provisions.target_rate_pct": phrase("Planned technical rate"),
    "provisions.rate_cut_funded_pct": phrase("Share of a planned rate cut that is provided for"),
    "financing.fluctuation_target_pct": phrase("Target of the fluctuation reserve"),
    "financing.credit_interest_pct": phrase("Interest credited to balances"),
    "financing.uncovered_costs": phrase("Yearly costs that no contribution covers, CHF"),
    "financing.expected_return_pct": phrase("Expected return"),
    "insurer.old_age": phrase("Plans reinsured for old age"),
    "insurer.disability": phrase("Plans reinsured for disability"),
    "insurer.death": phrase("Plans reinsured for death"),
    "frp4.bond_yield_pct": phrase("Yield of 10-year federal bonds"),
    "frp4.performance_pct": phrase("Mean performance over 20 years"),
    "frp4.mean_spot_pct": phrase("Mean 10-year spot rate"),
}
_WORDS: Final = {
    "collective": phrase("collective"),
    "individual": phrase("individual"),
    "law": phrase("BVG minimum interest"),
}


def written(key: str, value: object) -> str:
    if isinstance(value, list):
        return ", ".join(value) or say("none")
    if key != "basis" and value in _WORDS:
        return say(_WORDS[str(value)])
    return f"{str(value).removesuffix('%')}%" if key.endswith("_pct") else str(value)
