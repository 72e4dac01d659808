"""What every measure is given."""

import time

from django.db import connections

from benchmarks import floor
from benchmarks.figures import Figure, Findings
from benchmarks.options import Options
from benchmarks.rig.client import Client
from benchmarks.rig.stack import Stack


class Center:
    def __init__(self, stack: Stack, tokens: list[str], options: Options, stored: int) -> None:
        self.stack, self.options, self.stored = stack, options, stored
        self.clients = [Client(stack.port, token) for token in tokens]
        self.client = self.clients[0]
        self.findings = Findings()

    def found(self, *figures: Figure) -> None:
        self.findings.figures += figures

    def note(self, text: str) -> None:
        self.findings.notes.append(text)

    def floor_ms(self) -> float:
        """One request to the floor. Take these between the requests that they are set against."""
        return 1000 * self.client.send("POST", floor.ROUTE, {}).expected().seconds

    def restart(self) -> float:
        """Stop everything, and return the seconds that it then takes to start."""
        self.read_log()  # each start begins a new one
        for client in self.clients:
            client.close()
        connections.close_all()
        self.stack.stop()
        began = time.perf_counter()
        self.stack.start(port=self.stack.port)
        return time.perf_counter() - began

    def read_log(self) -> None:
        """A fault in a worker reaches no client."""
        logged = [line for line in self.stack.output.splitlines() if "ERROR" in line]
        if logged:
            self.findings.errors.append(f"{len(logged)} in the log, the first: {logged[0]}")
