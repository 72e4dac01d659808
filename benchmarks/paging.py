"""Time from a dispatch to its page, with 50 webhook pagers of which 5 hang.

It starts a throw-away demo center. From the project's root: python -m benchmarks.paging [CALLS]
"""

import json
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread

from benchmarks.rig.attach import attach
from benchmarks.rig.client import Client
from benchmarks.rig.stack import Stack, eventually

CALLS = 10
PAGERS, HANGING = 50, 5
PAUSE_SECONDS = 1.5
TARGET_SECONDS = 1


class Receivers(ThreadingHTTPServer):
    request_queue_size = 4 * PAGERS

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), Receiver)
        self.arrivals: dict[tuple[str, str], float] = {}  # by incident and pager
        self.closing = Event()


class Receiver(BaseHTTPRequestHandler):
    server: Receivers

    def do_POST(self) -> None:
        page = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if self.path.startswith("/hangs/"):
            self.server.closing.wait(60)
            return
        self.server.arrivals.setdefault((page["incident"], self.path), time.perf_counter())
        self.send_response(204)
        self.end_headers()

    def log_message(self, *arguments: object) -> None:
        pass


@contextmanager
def receiving() -> Iterator[Receivers]:
    with Receivers() as server:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()


def measure(stack: Stack, receivers: Receivers, calls: int) -> tuple[list[float], float]:
    """Seconds to each working pager's page, and to the first call's alert."""
    from dispatch.incidents.models import Alert
    from dispatch.region.models import Pager, Station, Token, User

    client = Client(stack.port, Token.issue(User.objects.create(username="p", role="dispatcher")))
    home = Station.objects.earliest("id").jurisdiction
    for number in range(PAGERS):
        # Those that hang come first, where they could do most harm.
        path = f"{'hangs' if number < HANGING else 'works'}/{number}"
        url = f"http://127.0.0.1:{receivers.server_port}/{path}"
        Pager.objects.create(name=f"{number:02}", jurisdiction=home, url=url)

    def dispatch(near: Station) -> tuple[str, float, float]:
        place = {"latitude": near.latitude, "longitude": near.longitude}
        number = client.post("incidents/", nature="FALL", **place).expected().body["number"]
        eventually(lambda: client.get(f"incidents/{number}/").expected().body["recommendation"])
        at = time.time()
        answer = client.post(f"incidents/{number}/dispatch/").expected()
        time.sleep(PAUSE_SECONDS)
        return number, answer.began, at

    sent = [dispatch(near) for near in home.stations.order_by("id")[:calls]]
    began = {number: moment for number, moment, _ in sent}
    eventually(lambda: len(receivers.arrivals) >= len(sent) * (PAGERS - HANGING))
    first, _, at = sent[0]
    alert = eventually(Alert.objects.filter(incident__number=first, kind="undelivered").first)
    seconds = [arrival - began[number] for (number, _), arrival in receivers.arrivals.items()]
    return sorted(seconds), alert.at.timestamp() - at


def main() -> None:
    with (
        tempfile.TemporaryDirectory(prefix="alarmroom-benchmark-") as scratch,
        receiving() as receivers,
    ):
        allowed = f"127.0.0.1:{receivers.server_port}"
        with Stack(f"{scratch}/center", ALARMROOM_WEBHOOK_HOSTS=allowed).start("--demo") as stack:
            attach(stack.folder)
            calls = int(sys.argv[1]) if len(sys.argv) > 1 else CALLS
            seconds, alerted = measure(stack, receivers, calls)
            errors = [line for line in stack.output.splitlines() if "ERROR" in line]
    slow = seconds[len(seconds) * 95 // 100]
    print(f"Load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores; {len(seconds)} pages")
    print(f"Median {statistics.median(seconds):.2f} s, slowest {seconds[-1]:.2f} s")
    print(f"95% within {slow:.2f} s: {'met' if slow <= TARGET_SECONDS else 'MISSED'}")
    print(f"The alert for those that hang came after {alerted:.1f} s")
    if errors:
        sys.exit("\n".join(errors))


if __name__ == "__main__":
    main()
