"""Keeps one person from being both pairs of eyes by way of a second login.

An administrator can make any login, so a login that one of them has made an approver, or has reset,
approves nothing until an approver has confirmed it. The first approver comes from the command line.
"""

from django.utils.translation import gettext as _

from vorsorge.office import access, proposals, second_factor
from vorsorge.office.models import Approval, Profile
from vorsorge.office.roles import Right, roles_with
from vorsorge.rules.errors import Refusal


def note_set_up(by: Profile, profile: Profile) -> None:
    """Whoever chose a login's address or sent it a link may hold it, as may those behind them."""
    profile.set_up_by.add(by, *by.set_up_by.all())
    note_changed(by, profile)


def note_changed(by: Profile, profile: Profile) -> None:
    """After an administrator has changed a login. An earlier proposal was about another one."""
    _withdraw(profile, by)
    profile.unconfirmed = profile.role in roles_with(Right.APPROVE)
    profile.save(update_fields=["unconfirmed"])
    if profile.unconfirmed and profile.user.is_active:
        proposals.propose(by, Approval.Kind.APPROVER, {}, {}, login=profile)


def confirm_by_command(profile: Profile) -> None:
    """Whoever runs commands can book without any approval."""
    _withdraw(profile, None)
    Profile.objects.filter(pk=profile.pk).update(unconfirmed=False)


def conflict(approval: Approval, profile: Profile) -> str | None:
    """Why this approver is no second person for this proposal."""
    uploader = approval.upload.uploaded_by_id if approval.upload else None
    proposers = {approval.proposed_by_id, uploader} - {None}
    if profile.pk in proposers:
        return _("You proposed this, so someone else must approve it.")
    if Profile.objects.filter(pk__in=proposers | {approval.login_id}, set_up_by=profile).exists():
        return _("This comes from a login that you have set up, so someone else must approve it.")
    return None


def check_confirmed(user: access.User) -> None:
    if (profile := access.profile_of(user)) and profile.unconfirmed:
        raise access.Denied(_("Another approver must first confirm your login."))


def check_taken_up(approval: Approval) -> None:
    """Until then, whoever gets hold of the invitation could become the confirmed approver."""
    assert approval.login is not None
    user = approval.login.user
    if not user.has_usable_password() or second_factor.is_lacking(user):
        raise Refusal(_("The login's password and authenticator app must be set up first."))


def carry_out(approval: Approval, _profile: Profile) -> None:
    check_taken_up(approval)
    Profile.objects.filter(pk=approval.login_id or 0).update(unconfirmed=False)


def _withdraw(profile: Profile, by: Profile | None) -> None:
    for waiting in profile.approvals.filter(status=Approval.Status.WAITING).select_for_update():
        proposals.close(waiting, Approval.Status.WITHDRAWN, by or waiting.proposed_by)
