"""Production settings, and the commands that serve, as real processes."""

import re

import pytest
import requests
from django.core.exceptions import ImproperlyConfigured

from tests.fund import Refused
from tests.processes import LIMIT_SECONDS, closed_port, shared_fund, site
from vorsorge import home
from vorsorge.office.roles import Role
from vorsorge.web import addresses

__all__ = ["shared_fund", "site"]


@pytest.fixture
def http():
    with requests.Session() as session:
        session.trust_env = False
        yield session


def test_the_deployment_check_is_clean(site):
    check = site.python("manage.py", "check", "--deploy", "--fail-level", "WARNING")

    assert check.wait() == 0, check.stderr
    assert "no issues (0 silenced)" in check.stdout


def test_each_installation_keeps_a_private_key_of_its_own(tmp_path):
    first, second = home.secret_key(tmp_path), home.secret_key(tmp_path)

    kept = [home.keep_secret_key(tmp_path, key) for key in (first, second)]

    assert first != second
    assert [*kept, home.secret_key(tmp_path)] == [first] * 3
    assert [file.stat().st_mode & 0o777 for file in tmp_path.iterdir()] == [0o600]


def test_an_emptied_key_is_refused(fund, settings):
    settings.HOME.mkdir()
    (settings.HOME / "secret-key").touch()

    with pytest.raises(Refused, match=r"secret key in .* is damaged"):
        fund.run("serve")


def test_other_commands_load_nothing_that_only_pages_need(site):
    code = (
        "from vorsorge import cli; cli.setup(); import sys, vorsorge.cli.runs; print(*sys.modules)"
    )
    process = site.python("-c", code)

    assert process.wait() == 0, process.stderr
    heavy = {"rest_framework.views", "waitress", "cryptography", "vorsorge.web.urls"}
    assert heavy.intersection(process.stdout.split()) == set()


@pytest.mark.parametrize("url", ["http://fund.example", "fund.example", "https://fund.example/pk"])
def test_the_public_address_is_https_and_has_no_path(url):
    with pytest.raises(ImproperlyConfigured, match="VORSORGE_URL must have the form"):
        addresses.public_url(url)


def test_mail_that_leaves_the_machine_is_encrypted():
    remote = addresses.mail_server("smtp://fund:p%40ss@mail.example")

    assert (remote["EMAIL_PORT"], remote["EMAIL_HOST_PASSWORD"]) == (587, "p@ss")
    assert remote["EMAIL_USE_TLS"]
    assert addresses.mail_server("smtps://mail.example")["EMAIL_USE_SSL"]
    with pytest.raises(ImproperlyConfigured, match="VORSORGE_MAIL_URL must have the form"):
        addresses.mail_server("smtp://mail.example:port")


def test_without_a_public_address_only_this_machine_is_served(fund, settings):
    settings.PUBLIC_URL = ""

    with pytest.raises(Refused, match=r"without VORSORGE_URL.* 127\.0\.0\.1 only"):
        fund.run("serve", "--host", "127.0.0.2", "--port", 0)


def test_a_port_that_is_taken_is_named_before_the_demo_is_built(fund):
    with closed_port() as port, pytest.raises(Refused, match=f"cannot listen on 127.0.0.1:{port}"):
        fund.run("demo", "--port", port)

    assert fund.event_count() == 0


def test_behind_its_proxy_the_site_insists_on_tls(site, shared_fund, http):
    server = site.python("-m", "vorsorge", "serve", "--port", 0, VORSORGE_URL="https://pk.example")
    url = re.search(r"http://[\d.:]+/", server.logged("Serving").stderr)[0]

    def get(path, scheme):
        headers = {"Host": "pk.example", "X-Forwarded-Proto": scheme}
        return http.get(url + path, headers=headers, allow_redirects=False, timeout=LIMIT_SECONDS)

    assert get("", "http").headers["Location"] == "https://pk.example/"
    page = get("account/login/", "https")
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    assert "Secure" in page.headers["Set-Cookie"]
    assert get("static/web/vorsorge.css", "https").status_code == 200
    assert server.stop() == 0


def test_the_demo_prints_a_login_for_each_role_and_serves_its_start_page(site, http):
    demo = site.python("-m", "vorsorge", "demo", "--members", 3, "--port", 0).logged("Serving")
    url = re.search(r"http://127.0.0.1:\d+/", demo.stderr)[0]
    logins = re.findall(r"^  (\w+) +(\S+@\S+) +(\w+)$", demo.stdout, re.M)

    assert [role for role, _, _ in logins] == Role.values
    assert len({password for _, _, password in logins}) == len(Role)
    for _, email, password in logins[0], logins[2]:
        http.cookies.clear()
        form = http.get(url, timeout=LIMIT_SECONDS)
        data = {
            "login": email,
            "password": password,
            "csrfmiddlewaretoken": form.cookies["csrftoken"],
        }
        page = http.post(form.url, data, timeout=LIMIT_SECONDS)
        assert (page.status_code, "Sample fund" in page.text) == (200, True)
    assert demo.stop() == 0
