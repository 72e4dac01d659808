import gzip
import heapq
import random
from collections import defaultdict
from io import StringIO
from itertools import pairwise

import osmium
import pytest
from django.core.management import call_command

from dispatch.exchange.osm import Extract
from dispatch.exchange.problems import BadFile
from dispatch.geo import roads
from dispatch.geo.roads.routing import Router
from dispatch.geo.roads.ways import is_fenced, kind_of, mph
from dispatch.rules.distance import miles_between
from tests.real_data import REAL_DATA

TEMPE = REAL_DATA / "tempe" / "tempe.osm.pbf"

NODES = """<node id="1" lat="33" lon="-112"/><node id="2" lat="33.001" lon="-112"/>
<node id="3" lat="33.001" lon="-112.001"/>"""
WAYS = """<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="9"/><nd ref="3"/>
<tag k="highway" v="primary"/><tag k="name" v="Cañon Road"/></way>
<way id="2"><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/><tag k="name" v="Elm Street"/>
</way>"""


def osm(body):
    return f'<osm version="0.6">{body}</osm>'.encode()


def load(tmp_path, content, *flags):
    (file := tmp_path / "map").write_bytes(content)
    call_command("import_data", "roads", file, *flags, stdout=(out := StringIO()))
    return out.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        osm(NODES + WAYS),
        osm(WAYS + NODES),
        gzip.compress(osm(NODES + WAYS), mtime=0),
        osm(NODES + WAYS).decode().encode("utf-16"),
    ],
    ids=["plain", "nodes last", "gzip", "utf-16"],
)
def test_an_extract_however_it_was_saved(db, tmp_path, content):
    assert "2 ways, 3 nodes, 1 intersections" in load(tmp_path, content)
    assert roads.current().names == ["Cañon Road", "Elm Street"]


def test_a_dry_run_saves_nothing(db, tmp_path):
    assert "extract's edge: 1" in load(tmp_path, osm(NODES + WAYS), "--dry-run")
    assert roads.current() is None


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not a whole"),
        (b"name,lat\n", "not a whole"),
        (osm(NODES + WAYS)[:-20], "not a whole"),
        (osm(NODES), "no road"),
        (osm(NODES + WAYS).replace(b'="1"', b'="-1"'), "negative ids"),
    ],
)
def test_a_bad_file_leaves_the_network_alone(db, tmp_path, content, cause):
    load(tmp_path, osm(NODES + WAYS))
    with pytest.raises(BadFile, match=cause):
        load(tmp_path, content)
    assert len(roads.current().names) == 2


def plain_graph():
    """Tempe read again, as a dictionary. It shares only the access and speed tables."""
    into, places = defaultdict(list), {}
    ways = osmium.FileProcessor(TEMPE).with_locations()
    for way in ways.with_filter(osmium.filter.KeyFilter("highway")):
        if not way.is_way() or not (kind := kind_of(tags := way.tags)):
            continue
        speed, fenced = mph(tags, kind), is_fenced(tags)
        circle = tags.get("junction") in ("roundabout", "circular")
        oneway = tags.get("oneway", "yes" if circle or kind == "motorway" else "no")
        nodes = [(n.ref, (n.lat, n.lon)) if n.location.valid() else None for n in way.nodes]
        for (a, here), (b, there) in filter(all, pairwise(nodes)):
            seconds = miles_between(*here, *there) / speed * 3600
            if oneway != "-1":
                into[b].append((a, seconds))
            if oneway != "yes":
                into[a].append((b, seconds))
            if kind in ("primary", "secondary", "residential") and not fenced:
                places[a] = here
    return into, places


def times_to(into, goal):
    done, queue = {}, [(0, goal)]
    while queue:
        seconds, node = heapq.heappop(queue)
        if node not in done:
            done[node] = seconds
            for source, more in into[node]:
                heapq.heappush(queue, (seconds + more, source))
    return done


@pytest.mark.skipif(not TEMPE.exists(), reason=f"The Tempe extract is not at {TEMPE}.")
def test_tempe_times_equal_an_independent_search():
    router = Router(roads.build(Extract(TEMPE).ways()))
    into, places = plain_graph()
    # Only nodes of the main network: those with a route both to and from downtown.
    hub = min(places, key=lambda node: miles_between(*places[node], 33.422, -111.94))
    out_of = defaultdict(list)
    for node, edges in into.items():
        for source, seconds in edges:
            out_of[source].append((node, seconds))
    mainland = sorted(places.keys() & times_to(into, hub) & times_to(out_of, hub).keys())
    dice = random.Random(1)
    for goal in dice.sample(mainland, 5):
        starts, expected = dice.sample(mainland, 200), times_to(into, goal)
        travels = router.travel_to(places[goal], [places[node] for node in starts])
        assert not any(travel.estimated for travel in travels)
        wanted = [expected[node] for node in starts]
        assert [travel.seconds for travel in travels] == pytest.approx(wanted, abs=0.01)
