"""Invitations, passwords and the second factor, on django-allauth."""
