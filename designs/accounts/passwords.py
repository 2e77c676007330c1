"""Changing and resetting passwords. Only a user's newest link works, and only once."""

from datetime import timedelta
from typing import Any

from axes.utils import reset as lift_lockout
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode

from designs.accounts.authority import locked_user
from designs.accounts.roles import require_role
from designs.audit import trail
from designs.common.errors import Conflict, Fault, Invalid, NotAllowed
from designs.mail.outbox import mail_is_set_up, queue_mail
from designs.models import AuditEvent, Identity, Role, User

PAUSE_BETWEEN_RESET_MAILS = timedelta(minutes=5)


class LinkTokens(PasswordResetTokenGenerator):
    """Django signs the password's hash into a token. This adds the number of the link."""

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        number = f" link {user.password_links_made}" if user.password_links_made else ""
        return super()._make_hash_value(user, timestamp) + number


link_tokens = LinkTokens()


def link_days() -> int:
    return timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT).days


def require_password(user: User, password: str, field: str) -> None:
    if not user.check_password(password):
        raise Invalid.at(field, "This is not your password." if password else "Give your current password.")


@transaction.atomic
def change_password(user: User, current_password: str, new_password: str) -> User:
    """Ends the user's sessions, since they hold the old password's hash."""
    user = locked_user(user)
    require_password(user, current_password, "current_password")
    return _set_password(user, new_password, "user.password_changed")


@transaction.atomic
def reset_password(user: User, token: str, new_password: str) -> User:
    user = locked_user(user)
    if not (user.is_active and link_tokens.check_token(user, token)):
        raise NotAllowed("This link has been used, has expired, or was replaced by a newer one. Ask for a new one.")
    lift_lockout(username=user.username)
    return _set_password(user, new_password, "user.password_reset")


@transaction.atomic
def issue_link(user: User, subject: User, *, by_mail: bool = False) -> str:
    """The address at which `subject` sets a new password. The old password works until then, older links do not."""
    require_role(user, Role.ADMIN)
    subject = locked_user(subject)
    if not subject.is_active:
        raise Conflict(f"{subject} is deactivated. Activate the account first.")
    if by_mail and not can_be_mailed(subject):
        raise Conflict(f"Mail is not set up, or {subject} has no email address.")
    link = _new_link(subject)
    if by_mail:
        _mail(subject, link, user)
    trail.record(user, "user.password_link_made", subject, after={"mailed": by_mail})
    return link


@transaction.atomic
def request_reset(name_or_address: str) -> None:
    """Says nothing of whether there is such a user."""
    named = Q(username__iexact=name_or_address) | Q(email__iexact=name_or_address)
    for user in User.objects.filter(named, is_active=True).select_for_update(no_key=True).order_by("pk"):
        asked_just_now = AuditEvent.objects.filter(
            subject_type="user",
            subject_id=user.pk,
            action="user.password_reset_requested",
            created_at__gt=timezone.now() - PAUSE_BETWEEN_RESET_MAILS,
        )
        if can_be_mailed(user) and _signs_in_by_password(user) and not asked_just_now.exists():
            _mail(user, _new_link(user), None)
            trail.record(None, "user.password_reset_requested", user)


def can_be_mailed(user: User) -> bool:
    return mail_is_set_up() and bool(user.email)


def _signs_in_by_password(user: User) -> bool:
    """Or was invited to. An account for tokens or single sign-on alone must not get a password by asking."""
    invitations = AuditEvent.objects.filter(subject_type="user", subject_id=user.pk, action="user.password_link_made")
    return user.has_usable_password() or (invitations.exists() and not Identity.objects.filter(user=user).exists())


def _new_link(user: User) -> str:
    """Call with the user locked."""
    user.password_links_made += 1
    user.save(update_fields=["password_links_made"])
    # From the settings, never from the request's Host header, which the sender of a request chooses.
    arguments = [urlsafe_base64_encode(str(user.pk).encode()), link_tokens.make_token(user)]
    return settings.SITE_URL + reverse("password-set", args=arguments)


def _mail(user: User, link: str, admin: User | None) -> None:
    context = {"recipient": user, "link": link, "admin": admin, "days": link_days()}
    queue_mail([user], "Set your password", "mail/password_link.txt", context)


def _set_password(user: User, password: str, action: str) -> User:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Invalid(Fault("new_password", message, ("new_password",)) for message in error.messages) from error
    user.set_password(password)
    user.save(update_fields=["password", "updated_at"])
    trail.record(user, action, user)
    return user
