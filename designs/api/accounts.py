"""Users, the caller's own account, and their tokens."""

from typing import Annotated, Any, Literal

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from pydantic import Field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from designs.accounts import passwords, users
from designs.accounts.tokens import revoke_token
from designs.api.base import BaseQuery, Endpoint, Resource
from designs.api.bodies import LastUpdate, Text, Title, given_keys
from designs.api.filters import SwitchFilter
from designs.api.throttling import spend
from designs.models import ApiToken, Role, User
from solver.fields import Flag, Record, absent

Roles = tuple[Literal["viewer", "designer", "approver", "admin"], ...]
PASSWORDS_PER_MINUTE = 10


class Profile(Record):
    email: Text = absent()
    first_name: Text = absent()
    last_name: Text = absent()


class NewUser(Profile):
    username: Title
    roles: Roles


class UserChange(Profile):
    base: LastUpdate
    roles: Roles = absent()


class AccountChange(Profile):
    base: LastUpdate | None = None
    password: Annotated[Text, Field(description="The current one. A new email address needs it.")] = ""


class PasswordChange(Record):
    current_password: Text
    new_password: Text


class LinkWanted(Record):
    by_mail: Flag = False


class PasswordLinkSerializer(serializers.Serializer):
    link = serializers.CharField(allow_null=True, help_text="None if it went by mail.")


class UserSerializer(serializers.ModelSerializer):
    username = serializers.CharField()
    email = serializers.CharField()

    class Meta:
        model = User
        fields = [
            "id", "username", "first_name", "last_name", "email", "roles", "is_active", "last_login",
            "created_at", "updated_at",
        ]  # fmt: skip


class UserFilter(filters.FilterSet):
    username = filters.CharFilter(lookup_expr="iexact")
    is_active = SwitchFilter()
    role = filters.ChoiceFilter(choices=Role.choices, method=lambda rows, _, role: rows.filter(roles__contains=[role]))


class UserViewSet(Resource):
    """For admins. A user is deactivated, never deleted."""

    queryset = User.objects.all()
    serializer_class = UserSerializer
    filterset_class = UserFilter
    search_fields = ("username", "first_name", "last_name", "email")
    role_to_read = role_to_write = Role.ADMIN

    @extend_schema(request=NewUser, responses={201: UserSerializer})
    def create(self, request: Request) -> Response:
        """Add a user. They choose their password through a password link."""
        return self.answer(users.add_user(self.user, **given_keys(self.body(NewUser))).pk, 201)

    @extend_schema(request=UserChange)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change the keys that are given."""
        subject, change = self.get_object(), self.body(UserChange)
        values = _profile(subject) | {"roles": subject.roles} | change.model_dump(exclude_unset=True)
        return self.answer(users.update_user(self.user, subject, **values).pk)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], query=BaseQuery)
    def deactivate(self, request: Request, pk: str) -> Response:
        """Stop the user's sessions, tokens and password links."""
        return self.answer(users.set_active(self.user, self.get_object(), False, base=self.asked.get("base")).pk)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], query=BaseQuery)
    def activate(self, request: Request, pk: str) -> Response:
        """Let the user in again."""
        return self.answer(users.set_active(self.user, self.get_object(), True, base=self.asked.get("base")).pk)

    @extend_schema(request=LinkWanted, responses=PasswordLinkSerializer)
    @action(detail=True, methods=["post"], url_path="password-link")
    def password_link(self, request: Request, pk: str) -> Response:
        """Make a link with which the user sets a new password. It ends their earlier links."""
        subject, by_mail = self.get_object(), self.body(LinkWanted).by_mail
        link = passwords.issue_link(self.user, subject, by_mail=by_mail)
        return Response({"link": None if by_mail else link})


class AccountViewSet(Endpoint):
    serializer_class = UserSerializer

    def retrieve(self, request: Request) -> Response:
        """The user whose token this is."""
        return Response(UserSerializer(self.user).data)

    @extend_schema(request=AccountChange)
    def partial_update(self, request: Request) -> Response:
        """Change your own name or email address."""
        values = _profile(self.user) | self.body(AccountChange).model_dump(exclude_unset=True)
        if values.get("password"):
            spend(request, "password attempts", PASSWORDS_PER_MINUTE)
        return Response(UserSerializer(users.update_profile(self.user, **values)).data)

    @extend_schema(request=PasswordChange, responses={204: None})
    def password(self, request: Request) -> Response:
        """Change your own password. That ends your sessions, but not your tokens."""
        change = self.body(PasswordChange)
        spend(request, "password attempts", PASSWORDS_PER_MINUTE)
        passwords.change_password(self.user, change.current_password, change.new_password)
        return Response(status=204)


def _profile(user: User) -> dict[str, Any]:
    return {key: getattr(user, key) for key in Profile.model_fields}


class TokenSerializer(serializers.ModelSerializer):
    class Meta:
        model = ApiToken
        fields = [
            "id", "name", "prefix", "read_only", "expires_at", "revoked_at", "last_used_at", "created_at", "updated_at"
        ]  # fmt: skip


class TokenViewSet(Resource):
    """Your own tokens. New ones are made in the browser only, or a token that expires could make one that does not."""

    queryset = ApiToken.objects.none()
    serializer_class = TokenSerializer
    search_fields = ("name",)

    def get_queryset(self) -> QuerySet[ApiToken]:
        return self.user.tokens.all()

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def revoke(self, request: Request, pk: str) -> Response:
        """Stop the token for good."""
        return self.answer(revoke_token(self.user, self.get_object()).pk)
