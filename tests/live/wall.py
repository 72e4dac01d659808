"""Open screens, kept current as a drawer keeps them, but inside the test's transaction."""

import re

from django.db import connection
from django.test.utils import CaptureQueriesContext

from dispatch.incidents.showing import noting_shown
from dispatch.live.changes import Change
from dispatch.live.memory import Memory, topics_of
from dispatch.live.viewers import Viewer

# A notice is sent only on commit, so the triggers write theirs to a table instead.
NOTICES = """
CREATE TEMPORARY TABLE notices (kind text, incident bigint, unit bigint);
CREATE OR REPLACE FUNCTION announce(kind text, incident bigint, unit bigint) RETURNS void
LANGUAGE sql AS 'INSERT INTO notices VALUES (kind, incident, unit)'
"""


class Browser:
    """Holds what it was sent, as regions.js and morph.js would."""

    def __init__(self, actor, address, **cookies):
        self.viewer, self.address = Viewer(actor.user, cookies, {}), address
        self.drawn, self.html, self.rows, self.received = None, {}, {}, ""

    def __repr__(self):
        return f"{self.viewer.user} on {self.address}"

    def draw(self):
        return self.viewer.draw(self.address)

    def receive(self, drawn):
        before, self.drawn = self.drawn and self.drawn.value, drawn
        self.received = drawn.value.since(before) if drawn.value else ""
        if not drawn.value:
            self.html = {}
        for html in re.split(r'(?=<div id="live-\w+" data-digest)', self.received)[1:]:
            name = re.match(r'<div id="live-(\w+)"', html)[1]
            self.html[name] = self._completed(html, name)
            pieces = drawn.value.by_name[name].pieces
            self.rows[name] = {re.match(r'<\w+ id="[^"]*"', row)[0]: row for row in pieces[1::2]}

    def _completed(self, html, name):
        if base := re.search(r' data-base="(\w+)"', html):
            assert f'data-digest="{base[1]}"' in self.html[name]
            html = html.replace(base[0], "")
        stub = r'(<\w+ id="[^"]*") data-same></\w+>'
        return re.sub(stub, lambda found: self.rows[name][found[1]], html)

    def assert_current(self, why):
        with noting_shown() as shown:
            fresh = self.draw()
        expected = {name: region.html for name, region in fresh.by_name.items()} if fresh else {}
        assert self.html.keys() == expected.keys(), f"{self} after {why}"
        for name, html in expected.items():
            assert self.html[name] == html, f"{name} of {self} after {why}"
        assert self.drawn.shown == shown, f"The access log of {self} after {why}"


class Wall:
    def __init__(self):
        self.memory, self.browsers, self.queries = Memory(), [], []
        connection.cursor().execute(NOTICES)

    def open(self, actor, address, **cookies):
        self.browsers.append(Browser(actor, address, **cookies))
        return self.browsers[-1]

    def catch_up(self, by_the_clock=False):
        """Returns those that were drawn again, and leaves what they asked in `queries`."""
        with connection.cursor() as cursor:
            cursor.execute("DELETE FROM notices RETURNING *")
            changes = [Change(k, incident_id=i, unit_id=u) for k, i, u in cursor.fetchall()]
        touched = {topic for each in changes if not each.is_public for topic in topics_of(each)}
        self.memory.forget(touched)
        due = [
            each
            for each in self.browsers
            if by_the_clock or not (each.drawn and each.drawn.value) or touched & each.drawn.topics
        ]
        with CaptureQueriesContext(connection) as made:
            for each in due:
                each.receive(self.memory.draw(each, each.draw))
        self.queries = [query["sql"] for query in made]
        connection.queries_log.clear()
        return due

    def assert_current(self, why, by_the_clock=False):
        self.catch_up(by_the_clock)
        for each in self.browsers:
            each.assert_current(why)
