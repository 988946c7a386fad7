"""What happens to the sample's people. Between them, the stories use every type of transaction."""

from collections.abc import Callable
from typing import Final, TypeAlias

from vorsorge.demo.life import BANK, BUILDERS, CLINIC, HOTEL, SOFTWARE, WORKS, Life

Story: TypeAlias = Callable[[Life], None]
STORIES: Final[list[Story]] = []


def story(tell: Story) -> Story:
    STORIES.append(tell)
    return tell


@story
def a_transfer_that_arrives_late(life: Life) -> None:
    life.enter("1985-04-12", CLINIC, civil_status="single")
    life.raises()
    life.book("2023-06-30", "transfer_in", amount=10_000, bvg_amount=4_000, late=True)


@story
def a_home(life: Life) -> None:
    life.enter("1979-09-03", SOFTWARE)
    life.raises()
    life.book("2020-05-16", "marriage")
    life.dependant("spouse", "1981-02-20", "2020-05-16")
    life.book("2021-03-31", "home_withdrawal", amount=60_000, consent="yes")
    life.book("2024-10-31", "home_repayment", amount=15_000)


@story
def an_exit_with_a_late_raise(life: Life) -> None:
    life.enter("1990-01-25", BUILDERS, salary=70_200)
    life.book("2024-06-30", "exit")
    life.book("2024-07-05", "payment_details")
    life.book("2024-09-30", "payout", destination="fund")
    life.book("2024-01-01", "salary", amount=75_400, late=True)


@story
def a_retirement_with_some_capital(life: Life) -> None:
    life.enter("1958-03-14", CLINIC, sex="m", saved=420_000, marriage_date="1988-06-10")
    life.dependant("spouse", "1960-07-02", "1988-06-10")
    life.dependant("child", "2003-11-19", end_date="2027-07-31")
    life.book("2023-03-31", "retirement", capital_pct=25, consent="yes")
    life.book("2023-04-30", "payout")


@story
def buy_ins(life: Life) -> None:
    life.enter("1972-06-30", SOFTWARE, salary=130_000, saved=150_000, civil_status="single")
    life.raises()
    life.book("2022-01-10", "declaration", pillar_3a=120_000, vested_elsewhere=8_000)
    life.book("2022-11-30", "buy_in", amount=25_000)
    life.book("2024-11-29", "buy_in", amount=30_000)


@story
def a_disability_that_changes(life: Life) -> None:
    life.enter("1974-02-11", CLINIC)
    life.dependant("child", "2010-08-30")
    life.book("2020-03-02", "incapacity", degree_pct=100)
    life.book("2021-03-01", "disability", degree_pct=55)
    life.book("2024-05-01", "disability", degree_pct=80)
    life.book("2024-05-01", "other_income", salary=96_000, amount=58_000)


@story
def a_death_with_a_family(life: Life) -> None:
    life.enter("1976-12-01", BUILDERS)
    life.dependant("spouse", "1978-04-17", "2004-09-04")
    life.dependant("child", "2006-01-23")
    life.dependant("child", "2011-10-09")
    life.book("2021-08-14", "death", end_date="2021-10-31")


@story
def a_divorce_and_a_buy_back(life: Life) -> None:
    life.enter("1977-05-05", SOFTWARE, marriage_date="2005-05-20", benefit_at_marriage=9_500)
    life.raises()
    life.book("2022-11-30", "divorce_out", amount=55_000, start_date="2022-02-15")
    life.book("2024-12-13", "buy_back", amount=20_000)


@story
def a_change_of_employer_and_plan(life: Life) -> None:
    life.enter("1988-08-08", HOTEL, salary=62_400)
    life.book("2025-07-01", "employer_change", new_employer=CLINIC)
    life.book("2025-07-01", "plan_change", new_plan="comfort")
    life.book("2025-07-01", "employment_level", employment_pct=80, amount=58_500)


@story
def an_old_age_pensioner_taken_over(life: Life) -> None:
    life.pensioner("1946-10-10", "old_age", "2011-11-01", 31_200)
    spouse = {
        "member_ahv_number": life.ahv_number,
        "relation": "spouse",
        "marriage_date": "1972-04-28",
    }
    life.people.pensioners.append(
        life.someone("1949-01-15") | spouse | {"take_over_date": "2019-01-01"}
    )
    life.book("2024-02-09", "death")


@story
def unpaid_leave_and_a_second_job(life: Life) -> None:
    life.enter("1992-03-21", CLINIC, salary=54_600)
    life.book("2022-04-01", "unpaid_leave", end_date="2022-06-30")
    life.book(
        "2025-03-01", "entry", employer=HOTEL, plan="bvg-minimum", salary=26_000, employment_pct=30
    )


@story
def slips_that_are_corrected(life: Life) -> None:
    life.enter("1985-01-07", HOTEL, sex="m")
    wrong = life.book("2022-09-30", "transfer_in", amount=52_000, bvg_amount=9_000)
    life.book("2025-02-03", "reversal", reverses=wrong, late=True)
    life.book("2022-09-30", "transfer_in", amount=25_000, bvg_amount=9_000, late=True)
    life.book("2025-02-03", "birth_date", birth_date="1984-07-01", late=True)
    life.book("2025-02-03", "sex", sex="f", late=True)


@story
def a_split_solution(life: Life) -> None:
    life.enter("1970-11-11", BUILDERS, salary=182_000, saved=160_000)
    life.people.members.append(life.row | {"plan": "executive"})
    life.book("2019-01-01", "take_over", amount=90_000, bvg_amount=0, plan="executive")
    life.raises()


@story
def a_target_pension_with_bought_years(life: Life) -> None:
    life.enter("1975-12-15", WORKS, saved=90_000)
    life.raises()
    life.book("2023-12-31", "buy_in", amount=20_000)


@story
def a_retirement_in_steps(life: Life) -> None:
    life.enter("1960-09-22", BANK, sex="m", saved=380_000, civil_status="single")
    life.book("2024-03-31", "retirement", degree_pct=40)
    life.book("2025-09-30", "retirement", amount=40_000)
    life.book("2025-10-31", "payout")


@story
def an_emigration(life: Life) -> None:
    life.enter("1986-06-06", CLINIC, civil_status="single")
    life.book("2023-08-31", "exit")
    life.book("2023-10-16", "payout", ground="emigration", eu_insured="yes")
    life.book("2023-10-31", "payout", destination="account")


@story
def a_re_entry(life: Life) -> None:
    life.enter("1991-02-02", HOTEL, salary=58_500)
    life.book("2021-10-31", "exit")
    life.book("2022-03-01", "entry", employer=HOTEL, plan="bvg-minimum", salary=63_700)


@story
def nobody_gives_instructions(life: Life) -> None:
    life.enter("1993-07-19", BUILDERS, salary=55_900)
    life.book("2022-01-31", "exit")
    life.book("2023-06-30", "payout", destination="substitute")


@story
def staying_insured_after_a_dismissal(life: Life) -> None:
    life.enter("1963-05-28", SOFTWARE, sex="m", saved=350_000)
    life.book("2023-02-01", "stay_insured", saving="yes")


@story
def a_maintenance_debtor(life: Life) -> None:
    life.enter("1981-10-30", BUILDERS, civil_status="divorced")
    life.book("2023-01-16", "maintenance_notice")
    life.book("2023-05-31", "exit")
    life.book("2023-06-12", "maintenance_report")
    life.book("2023-07-14", "payout", ground="self_employment")
    life.book("2023-12-01", "maintenance_end")


@story
def a_pledge_that_is_realised(life: Life) -> None:
    life.enter("1975-03-09", BANK, civil_status="single")
    life.book("2020-09-01", "pledge", amount=70_000)
    life.book("2024-04-30", "pledge_realisation", amount=30_000)


@story
def a_withdrawal_that_waits_for_consent(life: Life) -> None:
    life.enter("1980-12-24", CLINIC)
    life.book("2019-06-01", "civil_status", civil_status="married")
    life.book("2019-11-29", "home_withdrawal", amount=8_000, cooperative="yes")
    life.book("2019-12-05", "consent")
    life.book("2025-11-28", "home_withdrawal", amount=45_000)


@story
def a_divorce_that_brings_money(life: Life) -> None:
    life.enter("1982-08-17", HOTEL, salary=48_100)
    life.book("2019-02-01", "past", marriage_date="2008-08-08", benefit_at_marriage=0)
    life.book("2021-06-30", "divorce_in", amount=48_000, bvg_amount=31_000)


@story
def a_pension_shared_in_a_divorce(life: Life) -> None:
    life.pensioner("1950-04-04", "old_age", "2015-05-01", 42_000)
    life.book(
        "2023-03-01",
        "divorce_pension",
        amount=14_000,
        pension=12_840,
        **life.relative("1953-06-21"),
    )


@story
def a_death_with_a_partner_and_a_lump_sum(life: Life) -> None:
    life.enter("1968-01-31", SOFTWARE, civil_status="single")
    life.dependant("partner", "1971-05-12", "2009-07-01")
    life.book("2023-04-18", "death")
    life.book("2023-06-30", "payout")


@story
def a_death_with_siblings_only(life: Life) -> None:
    life.enter("1983-04-02", CLINIC, civil_status="single")
    for born in ("1980-02-12", "1985-09-27", "1989-12-05"):
        life.dependant("sibling", born, max(born, "1983-04-02"))
    life.book("2022-10-03", "death")
    life.book("2022-12-15", "payout")


@story
def a_young_widower(life: Life) -> None:
    life.enter("1989-09-14", HOTEL, sex="f")
    life.dependant("spouse", "1988-01-20", "2018-08-25")
    life.book("2021-02-07", "death")
    life.book("2021-04-30", "payout")


@story
def a_divorced_spouse_who_remarries(life: Life) -> None:
    life.enter("1962-02-26", BUILDERS, sex="m", civil_status="divorced")
    former = life.dependant(
        "ex_spouse", "1964-10-18", "2017-11-30", start_date="1990-05-04", amount=9_600
    )
    life.book("2020-06-11", "death")
    life.book("2025-05-17", "dependant_end", relative_ahv_number=former)


@story
def a_recovery_under_a_reservation(life: Life) -> None:
    life.enter("1984-11-03", SOFTWARE)
    life.book("2019-01-01", "health_reservation", end_date="2023-12-31")
    life.book("2022-06-01", "disability", degree_pct=45, reserved="yes")
    life.book("2024-09-01", "recovery")


@story
def a_disability_pensioner_who_reaches_the_reference_age(life: Life) -> None:
    passive = {
        "salary": 61_000,
        "bvg_salary": 52_000,
        "opening_balance": 290_000,
        "opening_bvg_balance": 170_000,
    }
    life.pensioner("1959-01-19", "disability", "2015-04-01", 27_000, degree_pct=100, **passive)


@story
def a_widow_with_a_small_pension(life: Life) -> None:
    life.pensioner("1944-07-07", "spouse", "2009-03-01", 720)
    life.book("2022-12-31", "commutation", amount=7_300)
    life.book("2023-01-31", "payout")


@story
def a_pensioner_with_a_child(life: Life) -> None:
    life.pensioner("1952-02-29", "old_age", "2017-03-01", 36_000)
    child = {
        "member_ahv_number": life.ahv_number,
        "relation": "child",
        "take_over_date": "2019-01-01",
    }
    amounts = {"pension": 7_200, "bvg_pension": 4_320, "start_date": "2017-03-01"}
    life.people.pensioners.append(life.someone("2005-06-14") | child | amounts)


@story
def an_overpayment(life: Life) -> None:
    life.enter("1987-03-03", HOTEL, salary=78_000)
    life.book("2022-09-30", "exit")
    life.book("2022-10-31", "payout")
    life.book("2022-01-01", "salary", amount=65_000, late=True)
    life.book("2025-03-14", "claim_settled", amount=400, late=True)


@story
def an_early_retirement_that_is_bought(life: Life) -> None:
    life.enter("1964-08-12", SOFTWARE, sex="f", saved=330_000, civil_status="single")
    life.book("2020-12-15", "buy_in", amount=90_000, age=61)
    life.book("2025-08-31", "retirement")


@story
def a_deferred_retirement(life: Life) -> None:
    life.enter("1956-06-18", CLINIC, sex="m", saved=460_000)
    life.book("2024-06-30", "retirement")


@story
def an_arrival_from_abroad(life: Life) -> None:
    life.enter("1978-01-09", SOFTWARE, salary=150_000, saved=0)
    life.book("2019-01-01", "declaration", arrival_date="2019-01-01")
    life.book("2020-12-01", "buy_in", amount=20_000)
    life.book("2021-12-31", "surplus", amount=450)
