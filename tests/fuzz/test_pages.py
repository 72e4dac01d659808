"""Odd values in the addresses, query strings and forms of the consoles and the admin."""

from itertools import islice
from random import Random
from urllib.parse import quote

from django.contrib import admin
from django.urls import reverse

from dispatch.audit.models import AuditedModel
from dispatch.backoffice.base.history import admin_url
from dispatch.drafts.models import Draft
from dispatch.incidents.forms import CENTER_FORMS, INCIDENT_FORMS, UNIT_FORMS
from tests.backoffice.pages import url_of
from tests.fuzz import odd
from tests.fuzz.effort import EFFORT, SEED
from tests.fuzz.good_requests import VALUES
from tests.fuzz.page_forms import Form, PageForms

CONSOLES = """/ /login/ /queue/ /queue/units/?incident={fire} /tactical/ /map/ /map/roads/12/1/1/
    /rspreq/?nature=HOUSE /reference/ /call/ /call/outlook/ /call/natures/ /call/places/ /command/
    /incidents/ /incidents/{fire}/ /incidents/{fire}/review/ /incidents/{fire}/history/ /units/E1/
    /coverage/ /neris/ /access-log/ /reports/ /reports/workload/ /reports/aid/ /reports/records/"""
ADMIN = "index audit search plans_matrix plans_checks plans_names plans_read_back plans_trial"
# Read by a view, though no form or link need show them.
UNSHOWN = {"q", "s", "page", "p", "o", "next", "format", "incident", "address", "nature", "text"}
UNSHOWN |= {"draft", "revert", "response_type", "edition", "_changelist_filters", "id__in"}


def pages(fire, author):
    draft = Draft.objects.create(name="Names", author=author)
    yield from CONSOLES.format(fire=fire.number).split()
    yield from (f"/incidents/{fire.number}/{slug}/" for slug in INCIDENT_FORMS)
    yield from (f"/units/E3/{slug}/" for slug in UNIT_FORMS)
    yield from (f"/center/{slug}/" for slug in CENTER_FORMS)
    yield from (reverse(f"admin:{name}") for name in ADMIN.split())
    yield from (admin_url(Draft, "changelist"), admin_url(Draft, "add"), url_of(draft))
    for model in admin.site._registry:
        if issubclass(model, AuditedModel):
            row = model.objects.first()
            yield from (admin_url(model, view) for view in ("changelist", "add"))
            yield from (url_of(row, view) for view in ("change", "history"))


def requests_to(url, page, random):
    """Without end: the page's address with an odd part, or one of its forms with odd values."""
    path = url.partition("?")[0]
    query = Form("get", path, names=UNSHOWN | set(page.links))
    forms = [form for form in page.forms if form.names and "logout" not in form.path]
    while True:
        value, form = random.choice(odd.TEXTS), random.choice([query, *forms, *forms[-1:]])
        good = {name: VALUES.get(name, "") for name in form.values if form.method == "post"}
        good |= {name: shown for name, shown in form.values.items() if shown}
        names = sorted(form.names)
        match random.randrange(8):
            case 0:
                parts = path.split("/")
                parts[random.randrange(max(len(parts) - 3, 1), len(parts))] = quote(value, "")
                yield "get", "/".join(parts), {}
            case 1 | 2:
                yield form.method, form.path, good | dict.fromkeys(names, value)
            case _:
                name = random.choice(names)
                value = odd.suiting(name, good.get(name), random)
                yield form.method, form.path, good | {name: value}


def test_no_value_breaks_a_page(incidents, trials, sign_in):
    client, random = sign_in("admin"), Random(SEED)
    urls = list(pages(incidents[0], client.user))
    for url in random.sample(urls, min(len(urls), 20 * EFFORT)):
        shown = client.get(url, follow=True)
        assert shown.status_code in (200, 400), url
        requests = requests_to(url, PageForms(url, shown.text), random)
        for method, path, values in islice(requests, 3 + EFFORT):
            with trials.of(method, path, {k: v for k, v in values.items() if v in odd.TEXTS and v}):
                answer = getattr(client, method)(path, values)
                trials.answers[answer.status_code] += 1
                assert answer.status_code < 500
    trials.assert_no_faults()
