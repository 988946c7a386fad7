import os
import shutil
from contextlib import ExitStack
from threading import Thread

import pytest
from django.core.cache import cache
from django.db import connections, transaction
from django.test import override_settings
from django.utils import timezone, translation
from waitress import wasyncore

from tests.conftest import Clock
from tests.databases import connected_to, new_database
from tests.web.sample import Sample, fill
from vorsorge.web import navigation, server


@pytest.fixture(autouse=True)
def _fresh_counters_and_language():
    cache.clear()
    yield
    translation.deactivate()


@pytest.fixture(scope="session")
def built_sample(initialised, tmp_path_factory, django_db_blocker):
    folder = tmp_path_factory.mktemp("sample")
    with new_database(folder, copy_of=initialised) as name:
        with (
            django_db_blocker.unblock(),
            connected_to(name),
            override_settings(HOME=folder / "home"),
            pytest.MonkeyPatch.context() as patch,
        ):
            clock = Clock()
            clock.set("2026-12-20T08:00")
            patch.setattr(timezone, "now", clock.now)
            fill()
        yield name, folder / "home"


@pytest.fixture
def commits():
    """Makes `sample` a copy on which transactions really commit, as other threads need."""


@pytest.fixture
def sample(request, built_sample, tmp_path, settings, clock, django_db_blocker):
    """A `Sample`. Whatever a test changes is undone. It takes the place of `db` and `fund`."""
    name, home = built_sample
    settings.HOME = shutil.copytree(home, tmp_path / "home")
    commits = "commits" in request.fixturenames
    with ExitStack() as stack:
        stack.enter_context(django_db_blocker.unblock())
        if commits:
            name = stack.enter_context(new_database(tmp_path, copy_of=name))
        stack.enter_context(connected_to(name))
        if not commits:
            request.getfixturevalue("errands_at_once")
            stack.enter_context(transaction.atomic())
            stack.callback(transaction.set_rollback, True)
        yield Sample(tmp_path)


@pytest.fixture
def live_url(sample, commits, settings):
    """The production server on the sample, in a thread."""
    with server.listen(server.LOOPBACK, 0) as listener:
        settings.PUBLIC_URL = "http://{}:{}".format(*listener.getsockname())
        running = server.create(listener, threads=3)
        thread = Thread(target=running.run, daemon=True)
        thread.start()
        yield settings.PUBLIC_URL
        running.task_dispatcher.shutdown()
        running.trigger.pull_trigger(lambda: wasyncore.close_all(running._map))
        thread.join(10)


@pytest.fixture
def browser(sample, live_url, monkeypatch):
    """A `Browser` on the sample. An error in its console, the policy's included, fails the test."""
    from playwright.sync_api import sync_playwright

    from tests.web.browser import Browser

    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("chromium is not on PATH")
    # Playwright runs an event loop in this thread, which Django takes for asynchronous code.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
    connection = connections["default"]
    with sync_playwright() as playwright:
        connections["default"] = connection
        chromium = playwright.chromium.launch(executable_path=program)
        browser = Browser(chromium, live_url, sample)
        yield browser
        chromium.close()
    assert browser.errors == []


@pytest.fixture
def specimen_site(settings, monkeypatch):
    """The pages of specimen.py, with a menu of their own."""
    from tests.web import specimen

    settings.ROOT_URLCONF = specimen.__name__
    for area in navigation.AREAS:
        entries = specimen.ENTRIES if area == "staff" else ()
        monkeypatch.setattr(f"vorsorge.web.{area}.navigation.ENTRIES", entries)
