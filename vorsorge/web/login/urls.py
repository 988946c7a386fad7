"""allauth's views are mounted one by one, so there is no sign-up and no change of address."""

from allauth.account import views as account
from allauth.mfa.base import views as mfa
from allauth.mfa.recovery_codes import views as codes
from allauth.mfa.totp import views as totp
from django.urls import path, re_path

from vorsorge.office.roles import Role
from vorsorge.web.access import allow, public, while_enrolling
from vorsorge.web.login import views

users = allow(*Role)

urlpatterns = [
    path("", views.account, name="account"),
    path("invitation/<str:key>/", views.invitation, name="invitation"),
    path("login/", public(account.login), name="account_login"),
    path("login/code/", views.CodeView.as_view(), name="mfa_authenticate"),
    path("logout/", public(account.logout), name="account_logout"),
    path("inactive/", public(account.account_inactive), name="account_inactive"),
    path("confirm/", while_enrolling(account.reauthenticate), name="account_reauthenticate"),
    path("confirm/code/", users(mfa.reauthenticate), name="mfa_reauthenticate"),
    path("password/", users(account.password_change), name="account_change_password"),
    path("reset/", public(account.password_reset), name="account_reset_password"),
    path("reset/sent/", public(account.password_reset_done), name="account_reset_password_done"),
    path(
        "reset/done/",
        public(account.password_reset_from_key_done),
        name="account_reset_password_from_key_done",
    ),
    re_path(
        r"^reset/(?P<uidb36>[0-9A-Za-z]{1,12})-(?P<key>[^/]+)/$",
        public(account.password_reset_from_key),
        name="account_reset_password_from_key",
    ),
    path("app/", views.account, name="mfa_index"),
    path("app/set-up/", while_enrolling(totp.activate_totp), name="mfa_activate_totp"),
    path("app/remove/", users(totp.deactivate_totp), name="mfa_deactivate_totp"),
    path("codes/", users(codes.view_recovery_codes), name="mfa_view_recovery_codes"),
    path("codes/new/", users(codes.generate_recovery_codes), name="mfa_generate_recovery_codes"),
]
