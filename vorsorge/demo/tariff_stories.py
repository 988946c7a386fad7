"""Stories in the average-contribution plan `uniform` and the points plan `variable`."""

from vorsorge.demo.life import BUILDERS, WORKS, Life


def _enter_uniform(life: Life, born: str, entry: str, **stated: object) -> None:
    life.enter(born, WORKS, plan="uniform", saved=0, entry_date=entry, **stated)


def _enter_variable(life: Life, born: str, salary: int, saved: int) -> None:
    life.enter(born, BUILDERS, salary=salary, saved=saved, civil_status="married")
    life.people.members.append(life.row | {"plan": "variable"})


def a_young_entry_with_a_negative_reserve(life: Life) -> None:
    _enter_uniform(life, "1999-05-21", "2023-03-01", salary=67_600)


def a_late_entry_with_back_payments(life: Life) -> None:
    _enter_uniform(life, "1977-10-02", "2019-01-01")
    life.raises()


def an_exit_by_the_scale(life: Life) -> None:
    _enter_uniform(life, "1995-02-17", "2020-08-01", salary=72_800)
    life.book("2025-05-31", "exit")
    life.book("2025-06-20", "payout", destination="fund")


def points_on_a_rising_salary(life: Life) -> None:
    _enter_variable(life, "1973-06-09", 208_000, 170_000)
    life.raises()


def a_pension_in_points(life: Life) -> None:
    _enter_variable(life, "1958-01-27", 234_000, 480_000)
    life.book("2023-01-31", "retirement")


def survivors_with_points(life: Life) -> None:
    _enter_variable(life, "1971-03-30", 169_000, 190_000)
    spouse = life.dependant("spouse", "1972-12-12", "2003-06-14")
    child = life.dependant("child", "2012-04-05")
    life.book("2022-05-19", "death")
    life.book("2025-02-11", "dependant_end", relative_ahv_number=spouse)
    life.book("2025-03-01", "full_orphan", relative_ahv_number=child)


STORIES = (
    a_young_entry_with_a_negative_reserve,
    a_late_entry_with_back_payments,
    an_exit_by_the_scale,
    points_on_a_rising_salary,
    a_pension_in_points,
    survivors_with_points,
)
