"""Each role's day in Chromium, with the accessibility check on every page that it passes."""

from playwright.sync_api import expect

from tests.web.browser import choose_in_menu
from tests.web.staff import cases
from tests.web.staff.cases import url
from tests.web.table import ADMINISTRATOR, APPROVER, AUDITOR, CLERK


class Visit:
    def __init__(self, browser, role):
        self.browser, self.page = browser, browser.open(role)

    def go(self, link, picture=None, within="main"):
        self.page.locator(within).get_by_role("link", name=link).first.click()
        self.check(picture)

    def menu(self, link, picture=None):
        choose_in_menu(self.page, link)
        self.check(picture)

    def press(self, button, picture=None):
        self.page.locator("main").get_by_role("button", name=button).first.click()
        self.check(picture)

    def fill(self, **fields):
        for name, value in fields.items():
            field = self.page.locator(f"main [name={name}]")
            is_select = field.evaluate("field => field.tagName") == "SELECT"
            (field.select_option if is_select else field.fill)(value)

    def check(self, picture):
        if picture:
            self.browser.check(self.page, f"staff-{picture}")

    def sees(self, words):
        expect(self.page.locator("main")).to_contain_text(words)


def test_a_clerk_works_through_the_day(browser, sample):
    cases.a_flag(sample)
    cases.a_request(sample)
    cases.a_payout(sample)
    clerk = Visit(browser, CLERK)
    clerk.check("work")
    clerk.go("Buy-in", "request")
    clerk.go("Check and book", "form")
    clerk.press("Preview", "preview")
    clerk.press("Book")
    clerk.sees("The transaction is booked.")

    clerk.menu("Members", "members")
    clerk.fill(q=sample.stranger.ahv_number)
    clerk.press("Search")
    clerk.go(sample.stranger.last_name, "member")
    clerk.go("Personal details", "details")
    clerk.go("Edit : Contact", "contact")
    clerk.fill(street="Musterweg", postcode="3000", town="Bern", email="home@example.org")
    clerk.press("Save")
    clerk.press("Send an invitation")
    clerk.sees("An invitation was sent to home@example.org.")
    clerk.go("Documents")
    clerk.press("Issue", "documents")
    clerk.sees("Pension statement as at 20.12.2026")
    clerk.go("New transaction", "choose")

    clerk.menu("Members")
    clerk.go("New member", "new-member")
    clerk.fill(**cases.new_member(sample))
    clerk.press("Preview", "new-member-preview")
    clerk.press("Book")
    clerk.sees("The member has been added.")

    clerk.menu("Uploads", "uploads")
    file = cases.a_file(sample, "2026-06-30,transfer_in,1000,400")
    clerk.fill(kind="transactions")
    chosen = {"name": file.name, "mimeType": "text/csv", "buffer": file.read()}
    clerk.page.locator("[name=file]").set_input_files(chosen)
    clerk.press("Check the file", "upload")
    clerk.press("Book")
    expect(clerk.page.locator(".badge")).to_have_text("Booked")


def test_an_approver_approves_a_payout(browser, sample):
    cases.a_payout(sample)
    approver = Visit(browser, APPROVER)

    approver.menu("Approvals", "approvals")
    approver.go("Home withdrawal", "approval")
    approver.press("Approve")

    approver.sees("It is approved and has taken effect.")


def test_an_auditor_traces_a_balance(browser, sample):
    auditor = Visit(browser, AUDITOR)
    auditor.page.goto(url("member", sample.stranger.pk))

    auditor.fill(on="31.12.2024")
    auditor.press("Show")
    auditor.go("Explanation", "explanation")
    auditor.sees("Retirement balance 2024")
    auditor.go("Timeline", "timeline")
    auditor.go("Data to pass on", "pass-on")
    auditor.sees("45'000.00")  # 60,000 withdrawn, 15,000 repaid
    auditor.go("Divorce share", "divorce-share")
    auditor.go("Access log", "log")
    auditor.menu("Employers", "employers")
    auditor.go(sample.employer.name, "employer")
    auditor.menu("Exports", "exports")
    with auditor.page.expect_download() as download:
        auditor.press("Download as Excel")
    assert download.value.suggested_filename == "figures-2026-12-20.xlsx"


def test_an_administrator_looks_after_logins(browser, sample):
    administrator = Visit(browser, ADMINISTRATOR)

    administrator.menu("Users", "users")
    administrator.go("Invite a user", "invite")
    administrator.fill(email="new@example.org", role="clerk")
    administrator.press("Send an invitation", "user")
    administrator.press("Deactivate")
    administrator.sees("Deactivated")

    administrator.menu("API tokens")
    administrator.fill(name="Payroll")
    administrator.press("Issue", "tokens")
    administrator.press("Revoke")
    administrator.sees("Revoked")
