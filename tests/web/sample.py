"""The sample fund of the web's tests, in a database of its own so that other tests' stays empty."""

import shutil
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from uuid import uuid4

from allauth.mfa.totp.internal.auth import TOTP
from django.conf import settings
from django.contrib.auth.models import User
from django.db import connections
from django.test import Client

from benchmarks import scratch
from tests.fund import Fund
from vorsorge import database
from vorsorge.demo import logins
from vorsorge.demo.build import build
from vorsorge.demo.population import ahv_number
from vorsorge.demo.stories import STORIES
from vorsorge.members import people
from vorsorge.office.roles import STAFF, Role
from vorsorge.web.login import invitations

PASSWORD = "a password for tests"
APP_KEY = "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP"


class Sample(Fund):
    """One member for each of the demo's stories, and a user for each role.

    The member's login belongs to `member`, the first story; the employer's to `employer`, for whom
    that member works. Commands run on it as on any `Fund`.
    """

    def user(self, role):
        return User.objects.select_related("profile").get(email=f"{role}@example.org")

    def client(self, who=None):
        """Logged in as a role or a user, or else a visitor."""
        client = Client()
        if who:
            client.force_login(who if isinstance(who, User) else self.user(who))
        return client

    def add_user(self, role, **whose):
        """A further user, with `person=` for a member and `employer=` for an employer."""
        email = f"{role}-{uuid4().hex[:6]}@example.org"
        return equip(invitations.create_user(email, role, **whose))

    def person(self, story):
        """The member of a story in vorsorge/demo/stories.py, such as "a_home"."""
        return people.find(ahv_number([each.__name__ for each in STORIES].index(story)))

    @cached_property
    def member(self):
        return self.user(Role.MEMBER).profile.person

    @cached_property
    def stranger(self):
        """A member with another employer."""
        return self.person("a_home")

    @cached_property
    def employer(self):
        return self.user(Role.EMPLOYER).profile.employer


def fill():
    database.initialise()
    built = build(len(STORIES), "test")
    for role in Role:
        equip(logins.user_for(role, built.example))


def equip(user):
    user.set_password(PASSWORD)
    user.save()
    if user.profile.role in STAFF:
        TOTP.activate(user, APP_KEY)
    return user


@contextmanager
def new_database(folder, copy_of=None):
    """The name of a database that lasts as long as the block."""
    if not settings.DATABASE_URL:
        name = folder / "sample.sqlite3"
        yield shutil.copy(Path(copy_of), name) if copy_of else name
        return
    configured = connections["default"].settings_dict["NAME"].removeprefix("test_")
    name = f"test_{configured[:45]}_{uuid4().hex[:12]}"
    with scratch.database(settings.DATABASE_URL, name, copy_of or "template1"):
        yield name


@contextmanager
def connected_to(name):
    """In this thread and in every new one."""
    usual, usual_settings = connections["default"], connections.settings["default"]
    connections.settings["default"] = usual_settings | {"NAME": name, "CONN_MAX_AGE": 0}
    connections["default"] = own = connections.create_connection("default")
    try:
        yield
    finally:
        own.close()
        connections["default"], connections.settings["default"] = usual, usual_settings
