import re

import pytest

from tests.web.portal.conftest import text, user_of
from vorsorge.office import requests
from vorsorge.office.models import MemberRequest
from vorsorge.office.roles import Role


def simulate(member, kind, **data):
    return member.client.post(f"/portal/simulations/{kind}/", data, follow=True)


def send(member, kind, note="", **data):
    """As the page does: with the hidden fields of the simulation."""
    page = simulate(member, kind, **data).content.decode().partition('id="result"')[2]
    hidden = dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page))
    return simulate(member, kind, note=note, **hidden)


def test_a_withdrawal_is_possible_to_the_centime(anna):
    limits = text(anna.client.get("/portal/simulations/home_withdrawal/"))
    at_most, beyond = (
        text(simulate(anna, "home_withdrawal", amount=amount))
        for amount in ("68'067.21", "68067,22")
    )

    assert "from CHF 20'000.00 up to CHF 68'067.21" in limits
    assert "Retirement balance 68'067.21 0.00 -68'067.21" in at_most
    assert "Send as a request" in at_most
    assert "Send as a request" not in beyond
    assert not MemberRequest.objects.exists()


def test_the_limit_follows_the_day(anna):
    page = text(anna.client.get("/portal/simulations/home_withdrawal/?date=31.12.2026"))

    assert "up to CHF 68'237.50" in page  # 62,107.16 + 776.34 + 5,354.00


def test_a_lower_level_of_employment_lowers_the_insured_salary(anna):
    page = text(simulate(anna, "salary", employment_pct="80", date="21.12.2026"))

    assert "Insured salary 53'540.00 37'540.00 -16'000.00" in page


def test_a_member_with_two_jobs_chooses_the_employer(anna):
    anna.also_join("2026-01-01", employer="Muster GmbH", salary=30_000)

    assert "required" in text(simulate(anna, "salary", amount="40000"))
    sent = text(send(anna, "salary", amount="40000", employer="Muster GmbH"))
    assert "Employer Muster GmbH" in sent


def test_a_retirement_with_a_quarter_as_capital(senior, clock):
    clock.set("2025-03-01T12:00")

    page = text(simulate(senior, "retirement", age="65", capital_pct="25"))

    assert "Lump sum CHF 48'300.00" in page
    assert "Expected pension CHF 821.10 a month For comparison: CHF 1'094.80" in page


def test_a_distant_retirement_is_shown_but_cannot_be_requested(anna):
    page = text(simulate(anna, "retirement", age="64"))
    forced = text(simulate(anna, "retirement", age="64", action="send"))

    assert "Start of the pension 01.05.2049" in page
    assert "Send as a request" not in page
    assert "can be requested once" in forced
    assert not MemberRequest.objects.exists()


@pytest.mark.parametrize(
    ("kind", "data", "field"),
    [
        ("buy_in", {"amount": "a lot"}, "amount"),
        ("buy_in", {"amount": "-5"}, "amount"),
        ("buy_in", {"amount": "5", "date": "01.01.2020"}, "date"),
        ("buy_in", {"amount": "5", "date": "01.01.2099"}, "date"),
        ("retirement", {"age": "30"}, "age"),
        ("retirement", {"age": "64", "date": "30.04.2050"}, "age"),
        ("salary", {"amount": ""}, "amount"),
    ],
)
def test_bad_input_is_named_at_its_field(anna, kind, data, field):
    assert list(simulate(anna, kind, **data).context["form"].errors) == [field]


def test_someone_who_is_not_insured_is_told_so(anna):
    anna.book("exit", "2026-06-30")

    assert "only possible while you are insured" in text(simulate(anna, "retirement", age="64"))


def test_a_request_is_sent_once_and_followed_to_its_refusal(anna):
    for _click in range(2):
        page = send(anna, "home_withdrawal", "<b>For our flat</b>", amount="20000")
    sent = MemberRequest.objects.get()
    assert "<b>For our flat</b> The fund has yet to check it" in text(page)
    assert "Amount CHF 20'000.00 Value date 20.12.2026" in text(page)

    requests.decline(user_of(Role.CLERK), sent.pk, "The contract is missing.")

    assert "The contract is missing." in text(anna.client.get(f"/portal/requests/{sent.pk}/"))
    assert "Declined" in text(anna.client.get("/portal/requests/"))


def test_a_request_is_withdrawn_only_by_a_post(anna):
    send(anna, "salary", amount="90000")
    path = f"/portal/requests/{MemberRequest.objects.get().pk}/withdraw/"

    assert anna.client.get(path).status_code == 405
    for _click in range(2):
        assert "You withdrew it" in text(anna.client.post(path, follow=True))


def test_a_note_that_is_refused_is_kept(anna):
    response = send(anna, "salary", "x" * 2001, amount="90000")

    assert "longer than 2000 characters" in text(response)
    assert "x" * 2001 in text(response)
    assert not MemberRequest.objects.exists()
