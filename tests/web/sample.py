"""The sample fund of the web's tests, in a database of its own so that other tests' stays empty."""

from functools import cached_property
from uuid import uuid4

from allauth.mfa.totp.internal.auth import TOTP
from django.conf import settings
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.test import Client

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

    def returning(self, role):
        """Like `client`, in the session that the role has had since the sample was built."""
        client = Client()
        if role:
            client.cookies[settings.SESSION_COOKIE_NAME] = _session_key(role)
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
    database.create_home()
    built = build(len(STORIES), "test")
    for role in Role:
        client = Client()
        client.force_login(equip(logins.user_for(role, built.example)))
        Session.objects.filter(pk=client.session.session_key).update(session_key=_session_key(role))


def _session_key(role):
    return f"session{role}"


def equip(user):
    user.set_password(PASSWORD)
    user.save()
    if user.profile.role in STAFF:
        TOTP.activate(user, APP_KEY)
    return user
