"""A login for each role of the sample fund."""

import secrets
from typing import NamedTuple

from allauth.mfa.models import Authenticator
from django.contrib.auth.models import User

from vorsorge.demo.life import CLINIC
from vorsorge.members import people
from vorsorge.members.models import Employer
from vorsorge.office.roles import Role
from vorsorge.web.login import invitations


class Login(NamedTuple):
    role: Role
    email: str
    password: str


def user_for(role: Role, ahv_number: str) -> User:
    """The member is the one with this number, and the employer is that member's."""
    email = f"{role.value}@example.org"
    return invitations.find(email) or invitations.create_user(
        email,
        role,
        person=people.find(ahv_number) if role == Role.MEMBER else None,
        employer=Employer.objects.get(name=CLINIC) if role == Role.EMPLOYER else None,
    )


def renew(ahv_number: str) -> list[Login]:
    """Each time with new passwords, since only their hashes are kept."""
    logins = []
    for role in Role:
        user, password = user_for(role, ahv_number), secrets.token_hex(8)
        user.set_password(password)
        user.is_active = True
        user.save()
        Authenticator.objects.filter(user=user).delete()
        logins.append(Login(role, user.email, password))
    return logins
