import io

import pytest
from django.core.management import call_command

from dispatch.incidents.models import Alert, Assignment, Delivery, Incident, UnitState
from dispatch.region.actors import SYSTEM
from dispatch.region.models import Recipient
from dispatch.rules.errors import Conflict, NotUnderstood
from dispatch.training import callers, exercises, playing
from dispatch.training.models import DemoMark, Exercise
from tests.desk import alerts, assigned, history, recommended, state, status


@pytest.fixture
def demo(cad):
    DemoMark.objects.create()


def play(cad, seconds, pace=20):
    for _ in range(seconds // pace):
        playing.take_turn()
        cad.work()
        cad.wait(pace)


def one_call(cad, **options):
    exercise = exercises.start(SYSTEM, seed=1, **options)
    playing.take_turn()
    cad.work()
    exercise.change(next_call_at=exercise.ends_at)
    return exercise.calls.get()


def statuses():
    return set(UnitState.objects.values_list("status", flat=True))


def test_a_fire_is_played_to_its_close_with_one_crew_silent(cad, demo):
    fire = one_call(cad, plays_dispatcher=True).incident
    play(cad, 1100)
    story = " ".join(history(fire))
    for words in ("simulated", "Command", "Working fire", "Primary all clear", "Under control"):
        assert words in story
    assert len(alerts("no_contact")) == len(alerts("cover")) == 1
    assert (state(fire), statuses()) == ("closed", {"in_quarters"})


def test_a_patient_is_taken_to_hospital_by_the_ambulance_that_the_crew_asks_for(
    cad, demo, monkeypatch
):
    monkeypatch.setattr(callers, "HOUSE_FIRE", callers.Caller(1, "fall", "", "transport", ""))
    call = one_call(cad, plays_dispatcher=True).incident
    play(cad, 900, pace=30)
    assert Assignment.objects.get(at_destination_at__isnull=False).unit.capabilities == ["RES"]
    assert state(call) == "closed"


def test_the_dispatching_is_left_to_the_newcomer(cad, demo):
    fire = one_call(cad).incident
    play(cad, 60)
    assert assigned(fire) == []
    cad(f"DISP {fire}")
    play(cad, 60)
    assert "responding" in statuses()


def test_live_incidents_and_their_units_are_left_alone(cad, demo):
    lockout = cad.respond("LOCK", 1)
    cad("AOI E1")
    before = history(lockout)
    fire = one_call(cad, plays_dispatcher=True).incident
    assert "E1" not in recommended(fire)
    with pytest.raises(Conflict, match="E1 is responding"):
        cad(f"DISP {fire} E1")
    play(cad, 60)
    cad.clock.shift(1)
    exercises.stop(SYSTEM)
    assert (history(lockout), status("E1")) == (before, "responding")


def test_the_end_of_the_time_clears_up(cad, demo):
    fire = one_call(cad, plays_dispatcher=True, minutes=4).incident
    play(cad, 260)
    assert (Exercise.current(), state(fire), statuses()) == (None, "closed", {"in_quarters"})
    assert not Alert.objects.filter(confirmed_at=None).exists()


def test_a_seed_repeats_its_calls(cad, demo):
    def calls(seed):
        exercise = exercises.start(SYSTEM, seed=seed, calls_per_hour=600)
        play(cad, 80)
        exercises.stop(SYSTEM)
        return list(exercise.calls.order_by("id").values_list("incident__address", "story"))

    assert calls(5) == calls(5) != calls(6)


def test_nothing_about_a_simulated_incident_is_sent_out(cad, town, demo):
    role = Recipient.Role.BATTALION_CHIEF
    Recipient.objects.create(role=role, jurisdiction=town, name="Chief", email="bc@example.org")
    fire = one_call(cad, plays_dispatcher=True).incident
    play(cad, 240, pace=30)
    assert fire.notifications.get().text.startswith("Simulated: No contact")
    assert not Delivery.objects.exists()


def test_a_turn_while_off_is_one_query(db, django_assert_num_queries):
    with django_assert_num_queries(1):
        playing.take_turn()


def test_the_command_refuses_a_real_database_unless_forced(cad, monkeypatch):
    with pytest.raises(Conflict, match="not a demo"):
        call_command("simulate")
    assert not Incident.objects.exists()
    monkeypatch.setattr("time.sleep", lambda _seconds: cad.clock.shift(30))
    call_command("simulate", "--force", "--duration=1", stdout=(printed := io.StringIO()))
    assert "House fire" in printed.getvalue()
    assert set(Incident.objects.values_list("origin", "state")) == {("simulated", "closed")}


@pytest.mark.parametrize("option", ["--rate=0", "--rate=nan", "--duration=inf", "--seed=-1"])
def test_a_bad_option_is_named(db, option):
    with pytest.raises(NotUnderstood, match=option[2:].partition("=")[0]):
        call_command("simulate", option)


def test_the_buttons_are_for_the_floor_of_a_demo(cad, sign_in):
    tro = sign_in("tro")
    assert "Train: TRO" not in tro.get("/tactical/").text
    assert "not a demo" in tro.post("/training/start/", follow=True).text
    DemoMark.objects.create()
    assert "Train: TRO" in tro.get("/tactical/").text
    assert sign_in("viewer").post("/training/start/").status_code == 403
    assert "Stop training" in tro.post("/training/start/", {"seat": "tro"}, follow=True).text
    assert Exercise.current().plays_dispatcher
    assert "already running" in tro.post("/training/start/", follow=True).text
    tro.post("/training/stop/")
    assert Exercise.current() is None


@pytest.mark.parametrize(
    "path", ["/queue/", "/tactical/", "/incidents/", "/incidents/{}/", "/terminal/"]
)
def test_pages_mark_a_simulated_incident_and_no_other(cad, demo, sign_in, path):
    client = sign_in("unit", unit="E1") if path == "/terminal/" else sign_in("tro")
    live = cad.respond("TREE")
    assert "tag origin" not in client.get(path.format(live.number)).text
    cad(f"CLOSE {live}")
    fire = one_call(cad).incident
    cad(f"DISP {fire} E1")
    assert ">Simulated</span>" in client.get(path.format(fire.number)).text


def test_the_api_tells_simulated_from_live(cad, demo, sign_in):
    cad.enter("TREE")
    fire = one_call(cad).incident
    found = sign_in("viewer").get("/api/v1/incidents/?origin=simulated").json()["results"]
    assert [(each["number"], each["origin"]) for each in found] == [(fire.number, "simulated")]
