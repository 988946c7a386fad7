from playwright.sync_api import expect

from tests.web.api.test_conventions import bearing
from tests.web.table import EMPLOYER


def test_an_employer_gets_a_token_reads_the_docs_and_revokes_it(browser):
    page = browser.open(EMPLOYER, "/staff/tokens/")
    page.get_by_label("Name").fill("Payroll <b>")
    page.get_by_role("button", name="Issue").click()
    secret = page.locator("#secret").inner_text()
    expect(page.get_by_role("cell", name="Payroll <b>").first).to_be_visible()
    browser.check(page, "api-tokens")
    assert bearing(secret).json()["role"] == "employer"

    page.get_by_role("link", name="API documentation").click()
    browser.check(page, "api-docs")
    page.get_by_role("link", name="You and your tokens").click()
    page.locator("#get_me").get_by_role("link", name="Me", exact=True).click()
    expect(page.locator("#type-Me")).to_contain_text("For the role employer.")
    browser.check(page, "api-topic")

    page.goto("/staff/tokens/")
    page.get_by_role("button", name="Revoke").click()
    expect(page.get_by_text("Revoked")).to_be_visible()
    assert bearing(secret).status_code == 401
