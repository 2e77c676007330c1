"""What the API's resources share."""

from typing import cast

from rest_framework import viewsets

from designs.models import User


class Resource(viewsets.ReadOnlyModelViewSet):
    """List and detail. Add writes as methods that call a service, never through a serializer's `save`."""

    lookup_value_regex = "[0-9]+"

    @property
    def user(self) -> User:
        return cast(User, self.request.user)
