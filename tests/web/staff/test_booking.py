"""Booking, approving and declining, as a browser without JavaScript would."""

from datetime import date

import pytest
from django.core.exceptions import ObjectDoesNotExist

from tests.web.staff import cases
from tests.web.staff.cases import confirm, text, url
from tests.web.table import APPROVER, AUDITOR, CLERK
from vorsorge.accounts.domain.catalogue import TYPES
from vorsorge.accounts.models import StoredEvent
from vorsorge.members import people
from vorsorge.members.models import Person
from vorsorge.office import previews
from vorsorge.office.models import Approval, Upload
from vorsorge.web.staff.figures import changes

TRANSFER = {"date": "30.06.2026", "amount": "10'000.50", "bvg_amount": "4000"}


def booked(person, type_):
    return StoredEvent.objects.filter(stream=person.pk, type=type_).count()


def test_every_type_has_a_form_that_names_what_it_lacks(sample):
    clerk, person = sample.client(CLERK), sample.stranger
    choice = clerk.get(url("choose", person.pk)).text

    for name in TYPES:
        assert url("book", person.pk, name) in choice
        form = clerk.post(url("book", person.pk, name), {"step": "preview"}).context["form"]
        assert "date" in form.errors
    assert clerk.get(url("book", person.pk, "gift")).status_code == 404


@pytest.mark.parametrize("name", ["divorce_in", "divorce_out"])
def test_a_divorce_asks_for_the_start_of_the_proceedings(sample, name):
    form = sample.client(CLERK).get(url("book", sample.member.pk, name)).context["form"]

    assert form.fields["start_date"].label == "Start of the proceedings"


def test_a_preview_stores_nothing_and_a_double_click_books_once(sample):
    clerk, before = sample.client(CLERK), booked(sample.member, "transfer_received")

    preview = clerk.post(url("book", sample.member.pk, "transfer_in"), TRANSFER)

    # 10,000.50 at 1.25% for the 170 days from 30 June to 20 December earn 59.03.
    assert "+10'059.53" in text(preview)
    assert booked(sample.member, "transfer_received") == before
    assert [confirm(clerk, preview).status_code for _ in range(2)] == [302, 302]
    assert booked(sample.member, "transfer_received") == before + 1


def test_the_preview_of_an_exit_shows_its_three_amounts(fund):
    member = fund.join("2025-01-01", opening_balance=50_000, opening_bvg_balance=30_000)
    values = {"type": "exit", "date": date(2025, 6, 30)}

    preview = previews.book(people.find(member.ahv_number), values, "test", dry_run=True)

    # Half a year's interest at 1.25% and credits of 2,677; Art. 17 takes half of those, plus 80%.
    assert [(each.label, each.after) for each in changes(preview)][-3:] == [
        ("Exit 30.06.2025, bvg-minimum: Art. 15 or 16 FZG", "52'989.50"),
        ("Exit 30.06.2025, bvg-minimum: Art. 17 FZG", "52'721.80"),
        ("Exit 30.06.2025, bvg-minimum: Art. 18 FZG", "32'864.50"),
    ]


def test_going_back_from_the_preview_keeps_the_entries(sample):
    clerk = sample.client(CLERK)
    preview = clerk.post(url("book", sample.member.pk, "transfer_in"), TRANSFER)

    form = confirm(clerk, preview, "change").context["form"]

    assert (form["amount"].value(), form.errors) == ("10'000.50", {})


def test_a_refusal_stands_at_its_field(sample):
    stated = TRANSFER | {"bvg_amount": "20000"}

    answer = sample.client(CLERK).post(url("book", sample.member.pk, "transfer_in"), stated)

    assert list(answer.context["form"].errors) == ["bvg_amount"]


def test_a_payout_is_booked_only_by_a_second_person(sample):
    first, second = sample.client(APPROVER), sample.client(sample.add_user(APPROVER))
    preview = first.post(url("book", sample.member.pk, "home_withdrawal"), cases.WITHDRAWAL)
    page, again = confirm(first, preview).url, confirm(first, preview).url

    assert (page, Approval.objects.count()) == (again, 1)
    assert first.post(page, {"step": "approve"}).status_code == 403
    assert booked(sample.member, "home_withdrawn") == 0
    assert "CHF 20'000.00" in text(second.get(page))
    second.post(page, {"step": "approve"})
    second.post(page, {"step": "approve"})
    assert booked(sample.member, "home_withdrawn") == 1


def test_declining_needs_a_reason(sample):
    approval, approver = cases.a_payout(sample), sample.client(APPROVER)
    page = url("approval", approval.pk)

    assert approver.post(page, {"step": "decline"}).context["form"].errors
    answer = approver.post(page, {"step": "decline", "reason": "<b>No</b> deed"}, follow=True)

    assert "&lt;b&gt;No&lt;/b&gt; deed" in answer.text
    assert Approval.objects.get().status == "declined"


def test_a_request_is_booked_with_what_staff_know_better(sample):
    wish, clerk = cases.a_request(sample), sample.client(CLERK)
    page = url("book_request", wish.pk)
    assert clerk.get(page).context["form"]["amount"].value() == "1'500.00"

    preview = clerk.post(page, {"date": "18.12.2026", "amount": "1400"})
    confirm(clerk, preview)
    confirm(clerk, preview)

    wish.refresh_from_db()
    event = StoredEvent.objects.get(stream=sample.member.pk, type="bought_in")
    assert (wish.status, str(event.value_date)) == ("booked", "2026-12-18")


@pytest.mark.parametrize("action", ["accept_flag", "reversal"])
def test_a_flag_leaves_the_work_list_by_its_own_links(sample, action):
    person, clerk = cases.a_flag(sample), sample.client(CLERK)

    def links(client=clerk):
        found = cases.links(client.get(url("work"), {"topic": "flag"}))
        return [each for each in found if each.startswith(url("book", person.pk, action))]

    assert links(sample.client(AUDITOR)) == []
    (link,) = links()
    form = clerk.get(link).context["form"]
    preview = clerk.post(link, {each.name: each.value() or "" for each in form})
    assert "CHF 30'000.00" in text(preview)  # the buy-in concerned
    page = confirm(clerk, preview).url
    if action == "reversal":  # it sends the money back
        assert links() == [link]
        sample.client(APPROVER).post(page, {"step": "approve"})
    assert links() == []


def test_a_new_member_is_previewed_and_then_added_once(sample):
    clerk, stated = sample.client(CLERK), cases.new_member(sample)

    preview = clerk.post(url("new_member"), stated)

    assert "53'540.00" in text(preview)  # 80,000 less the deduction of 26,460
    with pytest.raises(ObjectDoesNotExist):
        Person.objects.get(ahv_number=stated["ahv_number"])
    pages = {confirm(clerk, preview).url for _ in range(2)}
    person = Person.objects.get(ahv_number=stated["ahv_number"])
    assert (pages, booked(person, "entered")) == ({url("member", person.pk)}, 1)


def test_an_upload_shows_its_errors_by_row(sample):
    file = cases.a_file(sample, "2026-06-30,transfer_in,10,4", "2026-06-31,transfer_in,10,4")

    answer = sample.client(CLERK).post(
        url("uploads"), {"kind": "transactions", "file": file}, follow=True
    )

    assert "3 date " in text(answer)
    assert Upload.objects.get().status == "refused"


def test_an_upload_shows_its_totals_and_is_booked_once(sample):
    clerk, before = sample.client(CLERK), booked(sample.member, "transfer_received")
    file = cases.a_file(sample, "2026-05-31,transfer_in,1000,4", "2026-06-30,transfer_in,234.55,4")

    clerk.post(url("uploads"), {"kind": "transactions", "file": file})
    page = url("upload", Upload.objects.get().pk)

    assert "Transfer in CHF 1'234.55" in text(clerk.get(page))
    assert booked(sample.member, "transfer_received") == before
    clerk.post(page)
    clerk.post(page)
    assert booked(sample.member, "transfer_received") == before + 2


def test_a_file_with_a_payout_waits_for_a_second_person(sample):
    clerk, approver = sample.client(CLERK), sample.client(APPROVER)
    file = cases.a_file(sample, "2026-11-30,home_withdrawal,20000,")
    clerk.post(url("uploads"), {"kind": "transactions", "file": file})
    clerk.post(url("upload", Upload.objects.get().pk))
    page = url("approval", Approval.objects.get().pk)

    assert sample.member.last_name in text(approver.get(page))
    assert booked(sample.member, "home_withdrawn") == 0
    approver.post(page, {"step": "approve"})
    assert booked(sample.member, "home_withdrawn") == 1
