import hmac
import json

import pytest

from dispatch.connections.outbox import send_due
from dispatch.incidents.models import Delivery
from tests.connections.paging import pager
from tests.receivers import webhook_server


@pytest.mark.parametrize("key", ["a-key-of-some-length", ""])
def test_a_dispatch_arrives_as_signed_json(cad, settings, key):
    with webhook_server() as hook:
        settings.WEBHOOK_HOSTS = [hook.host]
        pager(url=hook.url, signing_key=key)
        fire = cad.enter("TREE")
        cad(f"DISP {fire}")
        send_due()

    [(headers, body)] = hook.requests
    signed = f"{headers['Alarmroom-Timestamp']}.".encode() + body
    expected = hmac.new((key or hook.url).encode(), signed, "sha256").hexdigest()
    assert headers["Alarmroom-Signature"] == f"sha256={expected}"
    page, delivery = json.loads(body), Delivery.objects.get()
    assert (page["id"], page["incident"]) == (str(delivery.key), fire.number)
    assert (page["nature"], page["location"]) == (fire.nature.description, fire.location)
    assert (page["kind"], page["units"], delivery.outcome) == ("dispatch", ["E1"], "sent")
