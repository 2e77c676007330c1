"""What the API's routes share."""

from typing import Any, TypeVar, cast

from django.db.models import QuerySet
from rest_framework import mixins, serializers, viewsets
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from designs.accounts.roles import require_role
from designs.api.bodies import read_body
from designs.api.filters import ListFilter
from designs.api.once import once
from designs.api.parameters import check_parameters
from designs.models import Role, User
from designs.once.content import KEY_HEADER
from solver.fields import Record

Body = TypeVar("Body", bound=Record)

BY_TIME = ("id", "created_at", "updated_at")


class BaseQuery(serializers.Serializer):
    """For the actions that have no body."""

    base = serializers.DateTimeField(required=False, help_text="Refused unless this is still its `updated_at`.")


class Endpoint(viewsets.GenericViewSet):
    """The services check permission too. Checking the role first tells the wrong user so, whatever they sent."""

    http_method_names = ["get", "head", "post", "put", "patch", "delete"]
    lookup_value_regex = "[0-9]{1,18}"
    role_to_read: str = Role.VIEWER
    role_to_write: str = Role.VIEWER
    # An action that takes query parameters declares them with this, and finds their values in `asked`.
    query: type[serializers.Serializer] | None = None

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if request.method not in self.allowed_methods:
            return  # 405
        require_role(self.user, self.role_to_read if request.method in SAFE_METHODS else self.role_to_write)
        check_parameters(request.query_params, self.parameter_names())
        if self.query:
            given = self.query(data=request.query_params)
            given.is_valid(raise_exception=True)
            self.asked = given.validated_data
        if request.method not in SAFE_METHODS and KEY_HEADER in request.headers:
            handler = str(request.method).lower()
            setattr(self, handler, once(self, getattr(self, handler)))

    def parameter_names(self) -> list[str]:
        return list(self.query().fields) if self.query else []

    def body(self, shape: type[Body]) -> Body:
        return read_body(shape, self.request)


class Listed(Endpoint):
    """Rows that can be filtered, searched and paged: see `filters.ListFilter`."""

    filterset_class: Any = None
    search_fields: tuple[str, ...] = ()
    # Own columns, none nullable. One that changes must be among `models.api.CHANGING_KEYS`, and have its trigger.
    orderings: tuple[str, ...] = BY_TIME
    # Actions that page through something other than the resource itself.
    sub_lists: tuple[str, ...] = ()

    def parameter_names(self) -> list[str]:
        filters = ListFilter().parameter_names(self) if self.is_filtered else []
        paging = ["cursor", "page_size"] if self.action in ("list", *self.sub_lists) else []
        return [*filters, *paging, *super().parameter_names()]

    @property
    def is_filtered(self) -> bool:
        return self.action in ("list", "export_all")

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        return super().filter_queryset(queryset) if self.is_filtered else queryset


class Resource(mixins.ListModelMixin, mixins.RetrieveModelMixin, Listed):
    """List and detail. Add writes as methods that call a service, never through a serializer's `save`."""

    detail_serializer: type[serializers.Serializer] | None = None

    def get_serializer_class(self) -> Any:
        return (self.action != "list" and self.detail_serializer) or super().get_serializer_class()

    def answer(self, pk: int, status: int = 200) -> Response:
        """A row as it is after a write."""
        return Response(self.get_serializer(self.get_queryset().get(pk=pk)).data, status)
