from dispatch.rules.errors import Refused
from dispatch.runtime.supervisor import Restarter


class Broken:
    name = "broken"

    def __init__(self):
        self.now = 0.0
        self.starts = []

    def is_running(self):
        return False

    def start(self):
        self.starts.append(self.now)
        raise Refused("No.")


def test_a_service_that_keeps_dying_is_tried_at_once_then_every_five_seconds_at_most():
    service = Broken()
    watch = Restarter(service, clock=lambda: service.now)
    while service.now < 20:
        watch.check()
        service.now += 0.25
    assert service.starts == [0, 0.5, 1.5, 3.5, 7.5, 12.5, 17.5]
