"""`backup` and `restore` as an operator runs them."""

import subprocess
from pathlib import Path

import pytest

from dispatch.runtime.postgres_programs import CHOICE
from tests.e2e.stack import Stack, eventually
from tests.runtime.backups.tools import FACTS, SAMPLE, members

POSTGRES_15 = Path("/usr/lib/postgresql/15/bin")


def test_a_restored_center_runs_and_is_backed_up_while_it_does(tmp_path):
    backup, token = tmp_path / "last night.zip", FACTS["account"]["token"]
    *_, silent, _waiting = FACTS["incidents"]
    with Stack(tmp_path / "the center") as center:
        assert "Restored the center" in center.manage("restore", SAMPLE).stdout
        center.start()

        def alerts():
            found = center.api("GET", f"alerts/?incident={silent}", token).json()["results"]
            return {alert["kind"] for alert in found}

        eventually(lambda: "ack_request" in alerts())
        center.api("POST", "commands/", token, json={"line": f"NOTE #{silent} after the restore"})
        assert center.manage("backup", backup).stderr == ""
    saved = members(backup)
    assert b"after the restore" in saved["database.sql"]
    assert saved["history-key"] == members(SAMPLE)["history-key"]


@pytest.mark.skipif(not POSTGRES_15.exists(), reason="needs Debian's postgresql-15")
def test_the_instructions_carry_a_folder_over_from_another_postgresql(tmp_path):
    Stack(tmp_path / "the center", **{CHOICE: str(POSTGRES_15)}).manage("restore", SAMPLE)
    center = Stack(tmp_path / "the center", **{CHOICE: ""})
    refused = center.manage("up", "--port=0", check=False)
    explanation, instructions = refused.stderr.split("and run:\n")
    assert refused.returncode == 1
    assert "is from PostgreSQL 15" in explanation
    assert "Traceback" not in refused.stderr

    subprocess.run(["sh", "-c", instructions], env=center.environment, check=True, timeout=180)
    assert (center.folder / "postgres/PG_VERSION").read_text() != "15\n"
    said = center.manage("verify_history").stdout
    assert f"Checked {len(FACTS['incidents'])} incidents: every history is intact" in said
