"""Shows a service's refusal as a page, where the view has no better place for it."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from designs.errors import ServiceError


class ServiceErrorMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, ServiceError):
            return None
        return render(request, "refused.html", {"error": exception}, status=exception.status)
