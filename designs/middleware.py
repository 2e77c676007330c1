"""What becomes of a request that a view could not answer."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRefresh

from designs.errors import ServiceError


class ServiceErrorMiddleware(MiddlewareMixin):
    """Shows a service's refusal as a page, where the view has no better place for it."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, ServiceError):
            return None
        return render(request, "refused.html", {"error": exception}, status=exception.status)


class SignedOutFragmentMiddleware(MiddlewareMixin):
    """When a session has ended, htmx would follow the redirect and put the whole sign-in page into a fragment."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        to_sign_in = response.status_code == 302 and response["Location"].startswith(f"{reverse('sign-in')}?")
        # Not after a POST: loading the page again would lose what was typed.
        if to_sign_in and request.method == "GET" and "HX-Request" in request.headers:
            return HttpResponseClientRefresh()
        return response
