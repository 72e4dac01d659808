"""Every release's database opens in this one."""

import hashlib
import io
import json
from datetime import datetime

import pytest
from django.conf import global_settings
from django.contrib.auth import authenticate
from django.core.management import call_command
from django.test import RequestFactory

from dispatch.api.feed import changes_after
from dispatch.incidents.models import Alert, Entry, Incident
from dispatch.region.models import Token
from dispatch.runtime import database
from dispatch.runtime.backups import restore
from dispatch.runtime.release import release
from tests.desk import Desk, alerts, assigned, history, recommended
from tests.stored import RELEASES, facts, open_calls, released


@pytest.mark.parametrize("backup", sorted(RELEASES.glob("*.zip")), ids=lambda path: path.stem)
def test_it_is_upgraded_with_nothing_lost_and_work_goes_on(backup, new_center, settings, clock):
    recorded, folder = json.loads(backup.with_suffix(".json").read_text()), new_center()
    account, rows = recorded.pop("account"), recorded.pop("rows")
    clock.move_to(datetime.fromisoformat(recorded.pop("stopped_at")))
    restore(folder, backup)
    assert facts.row_counts() == rows
    settings.HISTORY_KEYS = folder.history_keys()
    settings.PASSWORD_HASHERS = global_settings.PASSWORD_HASHERS
    database.migrate(folder)

    observed = facts.observe()
    assert {subject: observed[subject] for subject in recorded} == recorded
    request = RequestFactory().post("/login/")
    user = authenticate(request, username=account["name"], password=account["password"])
    assert user.username == Token.owner(account["token"]).username == account["name"]

    stored = changes_after(None, 1000)
    for incident in Incident.objects.filter(origin="live"):
        listed = [change["kind"] for change in stored if change["incident"] == incident.number]
        kinds = incident.entries.values_list("kind", flat=True)
        assert _but_statuses(listed) == _but_statuses(kinds)
    assert ("BR5", None) in {(change["unit"], change["incident"]) for change in stored}

    cad = Desk(clock, "relief")
    *_, working, silent, waiting = Incident.objects.order_by("id")
    cad(f"DISP {waiting}")
    assert assigned(waiting) == recorded["incidents"][waiting.number]["recommended"]
    cad(f"ACK {assigned(waiting)[0]}")
    cad.wait(300)
    assert alerts("cover", silent)
    assert alerts("elapsed", working)
    cad(f"CLOSE {working}")
    assert len(history(working)) > len(recorded["incidents"][working.number]["history"])
    assert cad.enter("TREE").number > waiting.number
    assert changes_after(stored[-1]["cursor"], 1)[0]["incident"] == waiting.number

    call_command("verify_history", stdout=(said := io.StringIO()))
    assert "every history is intact" in said.getvalue()


def _but_statuses(kinds):
    return [kind for kind in kinds if kind != "unit_status"]


def test_this_release_is_stored():
    assert (RELEASES / f"{release()}.zip").exists(), "Run: python -m tests.stored.make"


def test_released_files_never_change():
    found = {
        name: hashlib.sha256((RELEASES / name).read_bytes()).hexdigest() for name in released()
    }
    assert found == released()


def test_open_calls_of_0_1_0_are_owed_what_they_lack_and_raise_no_alert(
    new_center, settings, clock
):
    folder = new_center()
    restore(folder, RELEASES.with_name("open_calls.zip"))
    settings.HISTORY_KEYS = folder.history_keys()
    database.migrate(folder)
    clock.move_to(Entry.objects.latest("id").at)

    def owed():
        return dict(Incident.objects.open().values_list("business", "owed"))

    assert owed() == open_calls.OWED
    raised = Alert.objects.count()
    Desk(clock, "relief").work()
    assert (owed(), Alert.objects.count()) == (open_calls.OWED, raised)
    assert all(recommended(each) for each in Incident.objects.exclude(owed=[]))
    assert Incident.objects.get(business="waiting").duplicates.count() == 2
