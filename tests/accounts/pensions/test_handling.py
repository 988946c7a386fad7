"""Every case can be previewed, booked by command, explained and reversed."""

import pytest

from tests.accounts.pensions.files import earner, relative

ON = "2026-06-30"
DISABLED = ("disability", "2025-03-01", {"degree_pct": 60})


@pytest.mark.parametrize(
    ("earlier", "command", "explained"),
    [
        (None, "retirement --amount 10000", "Converted to a pension"),
        (None, "retirement --degree-pct 30", "Converted to a pension"),
        (None, "death", "spouse's pension at the death"),
        (None, "disability --degree-pct 60", "full disability pension"),
        (None, "surplus --amount 500", "Share of the surplus"),
        (DISABLED, "disability --degree-pct 80", "Moved in within the fund"),
        (DISABLED, "recovery", "Ended"),
        (DISABLED, "death", "Fallen to the fund"),
        (DISABLED, "other-income --salary 80000 --amount 70000", "cut for over-compensation"),
    ],
)
def test_a_case_is_previewed_explained_and_reversed(fund, earlier, command, explained):
    member = earner(fund, born="1961-12-15")
    relative(member, "spouse", "1965-01-01", "1995-01-01")
    if earlier:
        member.book(*earlier[:2], **earlier[2])
    fund.close_year(2025)
    before, events = member.show(ON), fund.event_count()
    name, *options = command.split()
    booking = "book", name, member.ahv_number, "--date", "2025-09-30", "--reference", "X", *options

    preview = fund.json(*booking, "--dry-run")
    assert fund.event_count() == events
    booked = fund.json(*booking)
    assert preview["after"] == booked["after"] != booked["before"]
    assert explained in fund.run("show", member.ahv_number, "--on", "2025-12-30", "--explain")

    member.reverse("X")
    assert member.show(ON) == before
    fund.verify()
