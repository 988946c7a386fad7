import pytest

from tests.accounts.arithmetic import balances, brought, rounded, share
from tests.accounts.leaving.cases import (
    END,
    book_exactly,
    by_plan,
    passed_on,
    refusal,
    saver,
    split_saver,
    tasks,
)
from tests.fund import chf

ABROAD = {"ground": "emigration", "eu_insured": "yes"}


def three_amounts(member, on=END):
    shown = member.show(on)["vested_benefit"]
    return [chf(shown[name]) for name in ("art15", "art17", "art18", "amount")]


def leaver(fund, **columns):
    member = saver(fund, **columns)
    member.book("exit", END)
    return member


def test_all_three_amounts_are_shown(fund):
    # Art. 17: 81,000 brought in with interest, and 2,677 with 80% at the age of 40.
    assert three_amounts(leaver(fund)) == [86_354, chf("85818.60"), 45_854, 86_354]


@pytest.mark.parametrize(("age", "pct"), [(20, 0), (21, 4), (44, 96), (45, 100), (46, 100)])
def test_the_surcharge_of_art_17(fund, age, pct):
    """Witzel 2014 gives 4% at 21 and 100% at 45."""
    sums = {"art17_deposits": 0, "art17_contributions": 8_000}
    member = saver(fund, born=f"{2025 - age}-04-12", salary=0, **brought(1_000, 0), **sums)
    member.book("exit", END)
    assert member.figure("due", "2026-01-01") > three_amounts(member)[3] == 81 * (100 + pct)


@pytest.mark.parametrize(
    ("form", "own"), [("with_interest", "2677"), ("without_interest", "3212.40")]
)
def test_both_forms_of_art_17(fund, form, own):
    rules = f'[risk]\ncontribution_pct = "2"\n[exit]\nart17 = "{form}"'
    assert three_amounts(leaver(fund, rules=rules))[1] == 81_000 + chf(own) * chf("1.8")


def test_a_third_of_all_contributions_counts_as_the_members(fund):
    member = leaver(fund, rules='[savings]\nemployee_share_pct = "0"', salary=86_460)
    assert three_amounts(member)[1] == 81_000 + 2_000 * chf("1.8")


def test_the_shadow_account_is_paid_where_the_plan_gave_less(fund):
    rules = '[savings]\ninterest_pct = { 2025 = "0" }'
    member = leaver(fund, rules=rules, **brought(80_000, 80_000))
    assert three_amounts(member) == [85_354, chf("85818.60"), 86_354, 86_354]
    member.book("payout", END, amount=86_354)
    assert balances(member, "2026-01-01") == (0, 0)


@pytest.mark.parametrize(("on", "late"), [("2026-04-30", 0), ("2026-05-01", 1), ("2026-06-30", 60)])
def test_default_interest_starts_30_days_after_the_details(fund, on, late):
    member = leaver(fund)
    member.book("payment_details", "2026-03-31")
    interest = share(86_354, "1.25", 120) + share(86_354, "2.25", late)
    book_exactly(member, "payout", on, 86_354 + rounded(interest))
    assert balances(member, "2026-12-31") == (0, 0)


def test_after_an_exit_the_years_credits_earn_interest_too(fund):
    member = saver(fund)
    member.book("exit", "2025-06-30")
    assert member.balance(END) == 83_177 + rounded(share(83_177, "1.25", 180))


def test_a_benefit_goes_to_two_accounts(fund):
    member = leaver(fund)
    member.book("payout", END, amount=43_177, destination="account")
    assert balances(member, "2026-06-30") == (chf("43446.86"), chf("23070.29"))
    member.book("payout", "2026-06-30", destination="account")
    assert tasks(fund) == {}


def test_the_substitute_scheme_gets_it_between_six_months_and_two_years(fund):
    member = fund.join("2024-01-01")
    member.book("exit", "2024-03-15")
    assert "deadline" not in tasks(fund, "2026-03-14")
    assert "2026-03-15" in tasks(fund, "2026-03-15")["deadline"]
    text = refusal(member, "payout", "2024-09-14", destination="substitute")
    assert "from 2024-09-15" in text
    assert "Art. 4 para 2 FZG" in text
    member.book("payout", "2024-09-15", destination="substitute")
    assert tasks(fund) == {}


def test_cash_needs_a_ground_and_the_answer_on_the_eu(fund):
    member = leaver(fund)
    assert "Art. 5 para 1 FZG" in refusal(member, "payout", END, destination="cash")
    assert "Art. 25f FZG" in refusal(member, "payout", END, ground="emigration")
    member.book("payout", END, ground="emigration", eu_insured="no")
    assert balances(member, "2026-01-01") == (0, 0)


def test_the_bvg_part_is_blocked_in_the_eu(fund):
    member = leaver(fund)
    assert "Art. 25f FZG" in book_exactly(member, "payout", END, 40_500, **ABROAD)
    assert "Art. 25f FZG" in refusal(member, "payout", END, **ABROAD)
    member.book("payout", END, amount=45_854, bvg_amount=45_854, destination="account")
    assert balances(member, "2026-01-01") == (0, 0)


def test_a_locked_buy_in_is_blocked_on_top_of_the_bvg_part(fund):
    member = saver(fund, **brought(50_000, 40_000))
    member.book("buy_in", END, amount=5_000)
    member.book("exit", END)
    assert "2028-12-31" in book_exactly(member, "payout", END, 10_125, **ABROAD)


def test_no_cash_for_someone_who_is_still_insured_here(fund):
    member = saver(fund)
    member.also_join("2025-01-01", employer="Zweit AG")
    member.book("exit", END, employer="Beispiel AG")
    assert "mandatory insurance" in refusal(member, "payout", END, ground="self_employment")


def test_a_small_amount_is_below_the_own_yearly_contribution(fund):
    small, large = fund.join("2025-07-02"), fund.join("2025-07-01")
    for member in (small, large):
        member.book("exit", END)
    small.book("payout", END, ground="small_amount")
    assert "2'677.00 (Art. 5 para 1 letter c" in refusal(
        large, "payout", END, ground="small_amount"
    )


@pytest.mark.parametrize(("status", "reason"), [("married", "consent"), ("", "civil status")])
def test_a_refused_consent_stops_and_an_unknown_one_holds(fund, status, reason):
    member = leaver(fund, civil_status=status)
    cash = {"ground": "self_employment"}
    assert "Art. 5 para 2 FZG" in refusal(member, "payout", END, consent="no", **cash)
    member.book("payout", END, **cash)
    assert reason in tasks(fund)["hold"]
    member.book("consent", "2026-01-10")
    assert tasks(fund) == {}


def test_a_maintenance_debtor_is_paid_30_days_after_the_report(fund):
    member, cash = leaver(fund), {"ground": "self_employment"}
    member.book("maintenance_notice", "2025-06-01")
    member.book("payout", END, amount="999.99", **cash)
    assert "Art. 40 BVG" in refusal(member, "payout", END, amount=1_000, **cash)
    member.book("maintenance_report", "2026-01-05")
    assert "from 2026-02-04" in refusal(member, "payout", "2026-02-03", **cash)
    member.book("payout", "2026-02-04", **cash)
    assert passed_on(member, "2026-02-04")["maintenance_notice"] == "2025-06-01"


def test_a_notice_after_the_transfer_is_to_be_forwarded(fund):
    member = leaver(fund)
    member.book("payout", END)
    member.book("maintenance_notice", "2026-02-01")
    assert "Art. 24fbis FZG" in fund.stderr


def test_a_stated_bvg_share_cannot_leave_the_shadow_account_behind(fund):
    text = refusal(leaver(fund), "payout", END, bvg_amount=45_000)
    assert "between 45'854.00 and 45'854.00" in text


def test_a_re_entry_takes_the_unpaid_benefit_along(fund):
    member = leaver(fund)
    member.also_join("2026-07-01", employer="Zweit AG", salary=0)
    at_entry = 86_354 + rounded(share(86_354, "1.25", 180))
    assert member.balance("2026-12-31") == at_entry + rounded(share(at_entry, "1.25", 180))
    assert tasks(fund) == {}


def test_one_exit_and_one_payout_serve_a_split_solution(fund):
    member = split_saver(fund)
    member.book("exit", END)
    member.book("payout", END, **ABROAD)
    assert by_plan(member, "2026-01-01")["excess"] == 0
    book_exactly(member, "payout", END, 46_926, destination="account")


@pytest.mark.parametrize(("age", "born"), [(58, "1967-06-30"), (55, "1970-06-30")])
def test_staying_insured_needs_a_dismissal_from_the_birthday_on(fund, age, born):
    member = saver(fund, f"[exit]\nstay_from_age = {age}", born=born)
    assert "from 2025-07-01" in refusal(member, "stay_insured", "2025-06-30")
    member.book("stay_insured", "2025-07-01")
    (part,) = member.show(END)["employments"]
    assert (part["employee_contribution"], part["employer_contribution"]) == ("9637.20", "0.00")
    assert member.balance(END) == 81_000 + chf("9637.20")


def test_staying_without_saving_and_for_more_than_two_years(fund):
    member = saver(fund, born="1966-12-01", benefit_at_50=30_000)
    assert "exactly the last salary" in refusal(member, "stay_insured", "2025-01-01", amount=50_000)
    member.book("stay_insured", "2025-01-01", saving="no")
    assert balances(member, END) == (81_000, 40_500)
    assert member.figure("home_withdrawal_max", "2026-12-31") == chf("41006.25")
    assert "Art. 47a para 6" in refusal(member, "home_withdrawal", "2027-01-01", amount=20_000)


@pytest.mark.parametrize(
    ("original", "last", "late"),
    [("", "2029-12-31", "2030-01-01"), ("2022-03-01", "2027-02-28", "2027-03-01")],
)
def test_a_reservation_ends_five_years_after_the_entry(fund, original, last, late):
    member = saver(fund, original_entry_date=original)
    assert f"by {last}" in refusal(member, "health_reservation", "2025-02-01", end_date=late)
    member.book("health_reservation", "2025-02-01", end_date=last)
    assert passed_on(member, END)["reservation_until"] == last


def test_the_data_to_pass_on(fund):
    member = saver(fund, born="1975-12-31")  # credited 15%, which is 8,031
    member.book("marriage", "2025-06-30")
    assert passed_on(member, "2025-12-30")["benefit_at_50"] is None
    member.book("exit", END)
    member.book("payout", "2026-01-31")
    data = passed_on(member, "2026-02-01")
    assert (data["benefit_at_marriage"], data["benefit_at_50"]) == ("84515.50", "89031.00")
    assert (data["exits"][0]["amount"], data["exits"][0]["art18"]) == ("89031.00", "48531.00")
    assert "89'031.00, BVG 48'531.00" in fund.run("pass-on", member.ahv_number)
