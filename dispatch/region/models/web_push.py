from django.contrib.sessions.models import Session
from django.db import models
from django.utils import timezone

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.region.models.people import User
from dispatch.region.roles import Role


class WebPush(models.Model):
    """The center's switch and keys: one row at most. It has no history, export or API route."""

    ONLY = 1

    enabled = models.BooleanField(default=False)
    contact = models.EmailField()
    public_key = models.CharField(max_length=100, editable=False)
    private_key = models.CharField(max_length=100, editable=False)
    changed_by = models.CharField(max_length=200, editable=False)
    changed_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return "Web push"


@cached_until_edit
def web_push() -> WebPush | None:
    """None while it is off."""
    return WebPush.objects.filter(enabled=True).first()


class SubscriptionQuerySet(models.QuerySet["PushSubscription"]):
    def standing(self) -> "SubscriptionQuerySet":
        """Those whose account is still signed in to a terminal."""
        return self.filter(
            account__retired=False,
            account__role__in=(Role.UNIT, Role.STATION),
            session__expire_date__gt=timezone.now(),
        )


class PushSubscription(models.Model):
    """A phone that has asked to ring. It goes with the sign-in that asked."""

    account = models.ForeignKey(User, models.CASCADE, related_name="push_subscriptions")
    session = models.OneToOneField(Session, models.CASCADE, related_name="+")
    # The address is a secret too: it is all that names the phone to its push service.
    endpoint = models.CharField(max_length=2000, unique=True)
    p256dh = models.CharField(max_length=100)
    auth = models.CharField(max_length=30)

    objects = SubscriptionQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.account}'s phone"

    @property
    def lane(self) -> str:
        return f"push:{self.pk}"
