from django.http import HttpRequest, HttpResponseBadRequest, HttpResponseBase
from django.views.decorators.http import require_GET

from dispatch.live.screens import BrowserStream
from dispatch.live.sign_ins import SignIn
from dispatch.live.streams import StreamResponse
from dispatch.live.viewers import Viewer

MOST_PAGES = 50


@require_GET
def stream(request: HttpRequest) -> HttpResponseBase:
    """A browser's one stream. Each `page` is an address that one of its tabs shows."""
    addresses = set(request.GET.getlist("page"))
    if len(addresses) > MOST_PAGES:
        return HttpResponseBadRequest(f"A stream carries {MOST_PAGES} pages at most.")
    return StreamResponse(BrowserStream(SignIn.by_session(request), Viewer.of(request), addresses))
