"""The content security policy of every answer: pages, errors, files and the API."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

HEADER = "Content-Security-Policy"
STRICT = (
    "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'"
)
# Unfold is built on Alpine.js, which compiles expressions and sets style attributes, and its
# stylesheet draws icons from data: pictures. Inline scripts and style sheets stay forbidden.
ADMIN = (
    f"{STRICT}; script-src 'self' 'unsafe-eval'; style-src-attr 'unsafe-inline'; "
    "img-src 'self' data:"
)

Handler = Callable[[HttpRequest], HttpResponseBase]


def policy_for(request: HttpRequest, response: HttpResponseBase) -> str:
    route = request.resolver_match
    if route and route.namespace == "admin" and response.status_code == 200:
        return ADMIN
    tiles = settings.MAP_TILES_SOURCE
    # Leaflet abandons a tile by pointing it at an empty data: picture.
    return f"{STRICT}; img-src 'self' data: {tiles}" if tiles else STRICT


def middleware(get_response: Handler) -> Handler:
    def with_policy(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response.setdefault(HEADER, policy_for(request, response))
        return response

    return with_policy
