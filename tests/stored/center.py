"""An illustrative shift in the test town, which leaves rows in as many tables as it can."""

from datetime import timedelta

from django.test import Client
from django.utils import timezone

from dispatch.audit.editing import Source, editing
from dispatch.drafts import publishing
from dispatch.drafts.access import start
from dispatch.drafts.recording import recording
from dispatch.exchange.models import Upload
from dispatch.exchange.uploads.mappings import save_mapping
from dispatch.geo import roads
from dispatch.geo.addresses.storing import AddressRow, store_addresses
from dispatch.geo.models import StreetAlias
from dispatch.incidents.reconcile import heartbeat
from dispatch.incidents.record.access_log import log_access
from dispatch.plans.models import Checklist, Mode, Nature, RadioTerm, ResponseType
from dispatch.region.accounts import create_account
from dispatch.region.models import Boundary, Capability, Place, Recipient, Schedule, Zone
from dispatch.review.notes import add_review_note
from dispatch.review.preview.running import request_preview, run_waiting
from dispatch.training import exercises
from tests.builders import LONGITUDE, build_town, north, outline
from tests.desk import Desk


def work_a_shift(clock):
    """Returns the administrator's credentials."""
    town = build_town()
    chief, password, token = create_account("chief", "admin")
    _configure(town)
    _lay_roads()
    cad = Desk(clock)
    _close_a_fire(cad)
    _draft(chief)
    exercises.start(cad.actor, seed=1, force=True)
    exercises.stop(cad.actor)
    _leave_work_open(cad, chief, token)
    return {"name": chief.username, "password": password, "token": token}


def _configure(town):
    Recipient.objects.create(name="PD", role="police", jurisdiction=town, email="pd@example.org")
    town.pagers.create(name="Chief", url="mailto:chief@example.org", alarm_from=9)
    town.minimums.create(capability=Capability.objects.get(code="ENG"), minimum=3)
    zone = Zone.objects.create(code="LAKE", name="Lake", jurisdiction=town, station_order=["5"])
    Boundary.objects.create(zone=zone, outline=outline(4, 6))
    Place.objects.create(name="Peña Marina", jurisdiction=town, zone=zone, **north(5))
    town.zone_groups.create(code="WET", name="By the water", zones=[zone.code])
    day = Schedule.objects.create(code="DAY", days="mon tue", starts="06:00", ends="18:00")
    day.staffing.create(unit=town.stations.get(code="5").units.get(code="E5"), staffed=3)
    town.hospitals.create(code="GEN", name="General", capabilities=["TRAUMA"], **north(3))
    StreetAlias.objects.create(alias="SR 87", street="Main St", city="Town")
    town.premise_notes.create(address="100 MAIN ST", kind="hazard", text="Propane.")
    checklist = Checklist.objects.create(code="WF", name="Working fire", status="WF")
    checklist.items.create(code="CHANNEL", text="Clear the channel.", action="clear_channel")
    RadioTerm.objects.create(term="Code 4", kind="radio_code", meaning="No more help is needed.")
    Mode.objects.create(code="STORM", name="Storm").plans.create(
        nature=Nature.objects.get(code="STR1A"),
        jurisdiction=town,
        response_type=ResponseType.objects.get(code="2-1"),
    )
    town.voice_scripts.create(times=2)
    town.status_names.create(status="on_radio", name="On Air")
    town.neristime_set.create(field="fire_under_control", sources=["UC"])
    town.neris_connections.create(
        department_id="FD04013000",
        address="http://127.0.0.1:9/v1",
        client_id="illustrative",
        client_secret="illustrative",
        retired=True,
    )


def _lay_roads():
    main = [(mile + 1, north(mile)["latitude"], LONGITUDE) for mile in range(10)]
    mill = [main[2], (100, north(2)["latitude"], LONGITUDE + 0.01)]
    tags = {"highway": "primary"}
    roads.store(
        roads.build([roads.Way("Main Street", tags, main), roads.Way("Mill Road", tags, mill)])
    )
    store_addresses([AddressRow(100, "Main Street", **north(1))])


def _close_a_fire(cad):
    # Each of these characters means something in a dump.
    comments = 'Caller\'s words: "smoke";\n\\.\nCOPY x FROM stdin;\n\\restrict\ttab, ñ, 🔥'
    fire = cad.respond("HOUSE", 1, callback="602-555-0100", comments=comments)
    cad.wait(200)
    for line in ["ONS E1", "CMD E1 Main", "WF {}", "SECTO L1 ROOF", "NOTIFY {} PD", "PT {} asthma"]:
        cad(line.format(fire))
    cad.wait(400)
    for line in ["MS {} PAC", "MS {} UC", "CLOSE {}"]:
        cad(line.format(fire))
    fire.neris_reports.create(department_id="FD04013000")
    add_review_note(cad.actor, fire, "An illustrative review note.")
    log_access(cad.actor, fire, "history", export=True)


def _draft(chief):
    def draft(name, row, **changes):
        made = start(name, chief)
        with editing(Source.ADMIN, chief, f"For {name}"), recording(made, chief):
            for field, value in changes.items():
                setattr(row, field, value)
            row.save()
        return made

    house = ResponseType.objects.get(code="2-1")
    publishing.publish(draft("Summer", house, requirements="2 ENG, LAD, BC, RES"), chief)
    winter = draft("Winter", Nature.objects.get(code="TREE"), priority=2)
    publishing.schedule(winter, chief, timezone.now() + timedelta(days=100))
    request_preview(draft("Idea", Nature.objects.get(code="FALL"), priority=4), chief)
    run_waiting()
    upload = Upload.keep(chief, "natures", "natures.csv", b"nature,description\r\nX,\xff\x00\r\n")
    upload.pieces.create(content=b"Y,Why\r\n")
    save_mapping(upload, "Monthly")


def _leave_work_open(cad, chief, token):
    working = cad.respond("HOUSE", 8)
    for line in [
        "ONS E8",
        f"WF {working}",
        "UNAV BR5 30 flat tire",
        "MOVE L3 9",
        "STAFF E8 4",
        "CREWS 5 2",
        "MODE CTY STORM",
        f"ROAD CLOSE 90 mill rd @ {north(2)['latitude']}, {LONGITUDE + 0.005}; flood",
        "COND 2",
        "COND 1",
    ]:
        cad(line)
    cad(f"DISP {cad.enter('TREE', 1)}")  # not acknowledged, so the chase is running
    cad.enter("FALL", 2)  # its recommendation waits
    client = Client(headers={"Host": "localhost"})
    answer = client.post(
        "/api/v1/commands/",
        {"line": f"NOTE {working} through the API"},
        content_type="application/json",
        headers={"Authorization": f"Token {token}", "Idempotency-Key": "stored"},
    )
    assert answer.status_code == 200, answer.content
    client.force_login(chief)
    heartbeat.beat()
