from allauth.account.auth_backends import AuthenticationBackend
from django.contrib.auth.models import User


class Backend(AuthenticationBackend):  # type: ignore[misc]
    def get_user(self, user_id: int) -> User | None:
        """With the profile, which every request needs."""
        return User.objects.select_related("profile").filter(pk=user_id, is_active=True).first()
