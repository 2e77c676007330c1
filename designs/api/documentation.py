"""The OpenAPI schema, and its browser."""

from functools import cache
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.http import HttpResponse
from django.shortcuts import render
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiJsonRenderer2, OpenApiYamlRenderer
from rest_framework.exceptions import NotAuthenticated
from rest_framework.renderers import StaticHTMLRenderer
from rest_framework.request import Request
from rest_framework.views import APIView

from designs.api.bodies import JsonRenderer


class SchemaView(APIView):
    schema = None
    renderer_classes = [OpenApiJsonRenderer2, OpenApiJsonRenderer, OpenApiYamlRenderer]

    def get(self, request: Request) -> HttpResponse:
        renderer: Any = request.accepted_renderer
        return HttpResponse(_rendered_schema(renderer.__class__), content_type=renderer.media_type)


class BrowserView(APIView):
    schema = None
    renderer_classes = [StaticHTMLRenderer, JsonRenderer]

    def get(self, request: Request) -> HttpResponse:
        return render(request._request, "api/browser.html")

    def handle_exception(self, exc: Exception) -> Any:
        if isinstance(exc, NotAuthenticated) and "text/html" in self.request.headers.get("Accept", ""):
            return redirect_to_login(self.request.path)
        return super().handle_exception(exc)


@cache
def _rendered_schema(renderer: type[Any]) -> bytes:
    return renderer().render(SchemaGenerator().get_schema(public=True), renderer_context={})
