"""Every route outside the admin, and who is let in by GET and by POST.

A route with no rule fails the test. `routes.py` does the same for the admin.
"""

from dataclasses import dataclass

from django.urls import get_resolver
from django.utils.regex_helper import normalize

from dispatch.api.config.resources import RESOURCES
from dispatch.region.roles import Role
from tests.web.permissions import routes as admin

# "unit" and "station" are on the incident under test. "other unit" is not.
NOBODY = set()
SUPERVISORS = {"admin", "supervisor"}
FLOOR = SUPERVISORS | {"dispatcher", "tro"}
READERS = FLOOR | {"planner", "viewer"}
CREW = {"unit", "station"}
SIGNED_IN = {*Role.values, "other unit"}
ANYONE = SIGNED_IN | {"anonymous"}


@dataclass(frozen=True)
class Rule:
    get: set[str]
    post: set[str]


def page(people):
    """A console that only shows something answers a POST as it does a GET."""
    return Rule(people, people)


def get(people):
    return Rule(people, NOBODY)


def post(people):
    return Rule(NOBODY, people)


def each(rule, names, prefix=""):
    return {f"{prefix}{name}/": rule for name in names.split()}


INCIDENT, UNIT = "incidents/{number}/", "units/{code}/"
CONSOLES = {
    "": page(SIGNED_IN),
    **each(page(SIGNED_IN), "reference command map map/ground map/situation"),
    "map/roads/{zoom}/{x}/{y}/": page(SIGNED_IN),
    "live/": get(SIGNED_IN),
    **each(post(SIGNED_IN), "logout command/hint"),
    "terminal/": page(CREW | {"other unit"}),
    "terminal/phone/": get(CREW | {"other unit"}),
    **each(post(CREW | {"other unit"}), "ring silence", "terminal/phone/"),
    **each(page(READERS), "queue tactical rspreq incidents coverage coverage/overlay"),
    **each(page(READERS), "run-cards"),
    "tactical/channels/": post(READERS),
    **each(page(FLOOR), "call/whereabouts paper-call"),
    **each(page(FLOOR), "call call/outlook call/natures call/places queue/units center"),
    **each(post(FLOOR), "alerts/{key}/confirm training/start training/stop"),
    **each(page(FLOOR), "call/offered call/offered/{key}"),
    **each(post(FLOOR), "offered/{key}/take offered/{key}/settle position", "call/"),
    "alerts/{key}/accept-fix/": post(FLOOR),
    **each(page(SUPERVISORS), "access-log first-unit-comparison reports reports/{part}"),
    INCIDENT: page(READERS | CREW),
    f"{INCIDENT}history/": page(READERS | CREW),
    f"{INCIDENT}copy/": page(SUPERVISORS),
    f"{INCIDENT}send-to-neris/": post(SUPERVISORS),
    "neris/": page(SUPERVISORS),
    f"{INCIDENT}review/": page(FLOOR),
    f"{INCIDENT}review-notes/": post(SUPERVISORS),
    UNIT: page(READERS | CREW),
    # These show any action's form. Each action's own rule is held through the API, below.
    INCIDENT + "{slug}/": page(FLOOR | CREW),
    UNIT + "{slug}/": page(FLOOR | CREW),
    "stations/{code}/{slug}/": page(FLOOR | {"station"}),
    "center/{slug}/": Rule(FLOOR, SUPERVISORS),
}

API = {
    **each(get(SIGNED_IN), "schema reference rspreq events alerts units"),
    "commands/": post(SIGNED_IN),
    "recommend/": post(READERS),
    "changes/": get(READERS),
    "incidents/": Rule(SIGNED_IN, FLOOR),
    "drafts/": Rule(READERS, {"admin", "planner"}),
    "paper-calls/": post(FLOOR),
    "offered-calls/": post(FLOOR),
    "alerts/{id}/confirm/": post(FLOOR),
    **each(get(SUPERVISORS), f"reports/response-times neris {INCIDENT}neris"),
    INCIDENT: get(READERS | CREW),
    f"{INCIDENT}history/": get(READERS | CREW),
    "units/{unit}/": get(READERS | CREW),
    **each(post(FLOOR | CREW), "size-up follow-up progress command note", INCIDENT),
    **each(post(FLOOR), "checklist status milestone sector", INCIDENT),
    **each(post(SUPERVISORS), "all-call", INCIDENT),
    **each(
        post(FLOOR),
        "due "
        "location call duplicate refer response-code secure notify channel clear-channel staging "
        "notices strike close reopen dispatch special-call balance als greater-alarm "
        "cancel-requests aid hold voice waive swap nature time withhold",
        INCIDENT,
    ),
    **each(
        post(FLOOR | CREW),
        "status unavailable position aoi response-code stage add initiate emergency undo transport",
        "units/{unit}/",
    ),
    f"{INCIDENT}answer/": post(NOBODY),  # but volunteers: see tests/incidents/test_volunteers.py
    "units/{unit}/staff/": post(FLOOR | CREW),
    "stations/{station}/crews/": post(FLOOR | {"station"}),
    **each(post(CREW), "receipt read", "units/{unit}/"),
    **each(post(FLOOR), "cancel move", "units/{unit}/"),
    **each(post(FLOOR), "move-ups divert", "center/"),
    **each(post(SUPERVISORS), "close-road reopen-road mode condition", "center/"),
    "": page(NOBODY),  # "No such route."
}


def config_rules():
    """The API lets in whom the admin's pages do."""
    for resource in RESOURCES:
        rules, table = admin.table_rules(resource.model), f"config/{resource.table.kind}/"
        readers, adders = rules["changelist"].get & SIGNED_IN, rules["add"].post & SIGNED_IN
        yield table, Rule(readers, adders)
        yield from each(get(readers), "{id} {id}/history", table).items()


RULES = {
    # All that is open, apart from static files.
    "login/": page(ANYONE),
    "login/password/": page(ANYONE),
    "terminal/worker.js": get(ANYONE),
    "healthz": get(ANYONE),
    "first-account/": page(NOBODY),  # but the holder of its key, in a center with no account
    "osmand": page(NOBODY),  # but the listed networks, once it is set up
    # The rest.
    "metrics": get(READERS),
    **CONSOLES,
    **{f"api/v1/{route}": rule for route, rule in (*API.items(), *config_rules())},
}


def routes(patterns=None, prefix=""):
    """Each route as a template, such as `units/{code}/`."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        template, names = normalize(pattern.pattern.regex.pattern)[0]
        route = prefix + template % {name: f"{{{name}}}" for name in names}
        if not hasattr(pattern, "url_patterns"):
            yield route
        elif pattern.namespace != "admin":
            yield from routes(pattern.url_patterns, route)
