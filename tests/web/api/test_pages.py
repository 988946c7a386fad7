from playwright.sync_api import expect

from tests.web.api.test_conventions import bearing
from tests.web.table import EMPLOYER


def test_an_employer_gets_a_token_tries_the_docs_and_revokes_it(browser):
    page = browser.open(EMPLOYER, "/staff/tokens/")
    page.get_by_label("Name").fill("Payroll <b>")
    page.get_by_role("button", name="Issue").click()
    secret = page.locator("#secret").inner_text()
    expect(page.get_by_role("cell", name="Payroll <b>").first).to_be_visible()
    browser.check(page, "api-tokens")
    assert bearing(secret).json()["role"] == "employer"

    # The fixture fails on whatever the content security policy blocks. The docs are Swagger UI's
    # own markup, which does not meet WCAG 2.1 AA.
    page.get_by_role("link", name="API documentation").click()
    page.get_by_text("You and your tokens").click()
    page.get_by_text("Get me", exact=True).click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("employer@example.org")

    page.goto("/staff/tokens/")
    page.get_by_role("button", name="Revoke").click()
    expect(page.get_by_text("Revoked")).to_be_visible()
    assert bearing(secret).status_code == 401
