import gzip
import heapq
import random
from collections import defaultdict
from datetime import timedelta
from io import StringIO
from itertools import pairwise

import osmium
import pytest
from django.core.management import call_command
from django.utils import timezone

from dispatch.exchange.imports.job import Job
from dispatch.exchange.imports.running import run
from dispatch.exchange.imports.undoing import undo
from dispatch.exchange.models import Import
from dispatch.exchange.osm import Extract
from dispatch.exchange.problems import BadFile, StillNeeded
from dispatch.geo import roads
from dispatch.geo.models import Intersection, RoadClosure, Street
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


def test_it_counts_the_turn_restrictions(db, tmp_path):
    def relation(key, to, more=""):
        return f"""<relation id="{key}"><member type="way" ref="1" role="from"/>
        <member type="node" ref="2" role="via"/><member type="way" ref="{to}" role="to"/>
        <tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/>{more}</relation>"""

    rules = relation(1, 2) + relation(2, 7) + relation(3, 2, '<tag k="except" v="emergency"/>')
    assert "3 read, 1 obeyed, 2 skipped (1 not for" in load(tmp_path, osm(NODES + WAYS + rules))
    assert len(roads.current().bans) == 1


def test_taking_it_back_brings_the_former_roads_with_their_closures(db, tmp_path):
    load(tmp_path, osm(NODES + WAYS))
    load(tmp_path, osm(NODES + WAYS.replace("Elm", "Oak")))
    second, first = Import.objects.all()
    now = timezone.now()
    closure = RoadClosure.objects.create(
        road="Cañon Road", latitude=33, longitude=-112, closed_at=now, until=now + timedelta(1)
    )
    with pytest.raises(StillNeeded, match="Take that back first"):
        undo(first)
    undo(second)
    assert roads.current().names == ["Cañon Road", "Elm Street"]
    assert Intersection.objects.filter(street="ELM ST").exists()
    with pytest.raises(StillNeeded, match="would bar no road"):
        undo(first)
    closure.delete()
    undo(first)
    assert (roads.current(), Intersection.objects.count(), Street.objects.count()) == (None, 0, 0)


def test_roads_of_another_region(town, tmp_path):
    elsewhere = osm(NODES.replace("-112", "112") + WAYS)
    assert "A minus sign looks missing" in load(tmp_path, elsewhere, "--dry-run")
    with pytest.raises(BadFile, match="from every station"):
        run(job := Job.of("roads", tmp_path / "map", asks=True))
    assert len(job.findings.features) == 2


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
