"""The log and the metrics of a real center, while its worker is lost."""

import json
import os
import signal

import psutil
from prometheus_client.parser import text_string_to_metric_families

from tests.e2e.stack import Stack, eventually

CALL = {"nature": "R-CHEST", "latitude": 36.33, "longitude": -94.12, "callback": "479-555-0142"}


def test_every_process_logs_json_and_the_counts_outlast_them(tmp_path):
    def lines():
        return [json.loads(line) for line in stack.output.split("\n")[:-1] if line[:1] == "{"]

    def recommendations():
        response = stack.request("GET", "/metrics", headers={"Authorization": f"Token {token}"})
        return {
            sample.labels["run_by"]: sample.value
            for family in text_string_to_metric_families(response.text)
            for sample in family.samples
            if sample.name == "alarmroom_recommendation_seconds_count"
        }

    def enter_call():
        return stack.api("POST", "incidents/", token, json=CALL).json()["number"]

    variables = {"ALARMROOM_LOG_FORMAT": "json", "ALARMROOM_LOG_LEVEL": "info"}
    with Stack(tmp_path / "center", **variables).start() as stack:
        stack.manage("import_region", "rogers")
        token = stack.add_user("dana", "dispatcher").token
        first = enter_call()
        eventually(lambda: sum(recommendations().values()) == 1)

        worker = psutil.Process(stack.pids()["worker"])
        worker.children()[-1].kill()
        eventually(lambda: any(line["logger"] == "multiprocessing" for line in lines()))
        for process in (worker, *worker.children()):
            process.suspend()
        before, second = recommendations(), enter_call()
        after = {**before, "web": before["web"] + 1}
        eventually(lambda: recommendations() == after)
        for process in (*worker.children(), worker):
            process.resume()

        os.kill(stack.pids()["web"], signal.SIGKILL)
        eventually(lambda: any(line["process"] == "up" for line in lines()))
        assert recommendations() == after
        running = stack.output.partition("Ctrl-C stops it.\n")[2]

    assert all(line.startswith("{") for line in running.splitlines())
    assert "555-0142" not in stack.output
    assert token not in stack.output
    assert {"up", "web", "worker"} <= {line["process"] for line in lines()}
    entered = [(line["user"], line["incident"]) for line in lines() if line.get("status") == 201]
    assert entered == [("dana", first), ("dana", second)]
    [stood_in] = [line for line in lines() if "timer" in line and line["incident"] == second]
    assert (stood_in["process"], stood_in["run_by"]) == ("web", "web")
    assert stood_in["late_seconds"] > 1
