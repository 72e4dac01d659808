"""A POST repeated with the same `Idempotency-Key` has one effect and the same answer."""

import json
import re
from collections.abc import Callable
from datetime import timedelta
from typing import cast

from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from dispatch.api.errors import answer_refusal
from dispatch.api.models import Receipt
from dispatch.incidents.record.access_log import logged
from dispatch.region.models import User
from dispatch.rules.errors import Conflict, NotUnderstood

HEADER = "Idempotency-Key"
KEPT_FOR = timedelta(hours=24)
FORGOTTEN_AT_ONCE = 1000


def once(request: Request, perform: Callable[[], Response]) -> Response:
    """Perform the request, unless its key has been answered already.

    A request that is malformed or forbidden rolls its receipt back, so its key stays free.
    """
    key = request.headers.get(HEADER)
    if not key:
        return perform()
    if not re.fullmatch(r"[ -~]{1,255}", key):
        raise NotUnderstood(f"An {HEADER} is at most 255 printable ASCII characters.")
    asked = json.dumps([request.get_full_path(), request.data], sort_keys=True)
    # Keyed, since a body can hold a password.
    fingerprint = salted_hmac(HEADER, asked, algorithm="sha256").hexdigest()
    forget_old_receipts()
    receipt = Receipt(user=cast(User, request.user), key=key, fingerprint=fingerprint)
    stored = Receipt.objects.filter(user=receipt.user, key=key)
    with transaction.atomic():
        if not claim(receipt):
            return _replay(stored.get(), fingerprint)
        try:
            # Logged with the receipt, since a replay shows the same details.
            response = logged(request, perform)
        except Conflict as refusal:
            # Answered inside the transaction: the loser of a unit keeps a fresh recommendation.
            response = answer_refusal(refusal)
        body = JSONRenderer().render(response.data).decode()
        stored.update(status=response.status_code, body=body)
    return response


def forget_old_receipts() -> None:
    old = Receipt.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).order_by("created_at")
    if keys := list(old.values_list("pk", flat=True)[:FORGOTTEN_AT_ONCE]):
        Receipt.objects.filter(pk__in=keys).delete()


def claim(receipt: Receipt) -> bool:
    """The unique constraint holds a simultaneous repeat here until the first has committed."""
    try:
        with transaction.atomic():
            receipt.save(force_insert=True)
    except IntegrityError:
        return False
    return True


def _replay(receipt: Receipt, fingerprint: str) -> Response:
    if receipt.fingerprint != fingerprint:
        raise Conflict(f"That {HEADER} was used for a different request. Nothing was done.")
    headers = {"Idempotent-Replayed": "true"}
    return Response(json.loads(receipt.body), receipt.status, headers=headers)
