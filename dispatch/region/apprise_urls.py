"""The Apprise services that a pager may use: those of which we know every host that they reach.

Others run local programs, read files or look their hosts up as they go, so none is taken on trust.
"""

import logging
import re
from typing import TYPE_CHECKING
from urllib.parse import unquote

from dispatch.region.webhooks import require_listed
from dispatch.rules.errors import Refused

if TYPE_CHECKING:
    from apprise import NotifyBase

# Each reaches the host in its URL; with an "s" at its end, over TLS.
SELF_HOSTED = ("apprise", "bark", "form", "gotify", "json", "mmost", "ntfy", "signal", "xml")
HOSTED = {
    "clicksend": ("rest.clicksend.com",),
    "discord": ("discord.com",),
    "gchat": ("chat.googleapis.com",),
    "pagerduty": ("events.pagerduty.com",),
    "pover": ("api.pushover.net",),
    "slack": ("hooks.slack.com", "slack.com"),
    "tgram": ("api.telegram.org",),
    "twilio": ("api.twilio.com",),
    "vonage": ("rest.nexmo.com",),
}
NTFY_CLOUD = "ntfy.sh"
# Any other could name a file, another host or a redirect.
OPTIONS = ("auth", "format", "from", "image", "mode", "priority", "sound", "tags", "to", "token")

# Its messages quote URLs.
logging.getLogger("apprise").addFilter(lambda _record: False)


def allowed_service(url: str) -> "NotifyBase":
    """Send through the service that this returns, so that what is checked is what is used."""
    scheme = _checked_scheme(url)
    _check_options(url)

    from apprise import Apprise, AppriseAsset  # Heavy, and most centers have no use for it.

    asset = AppriseAsset(
        app_id="Alarmroom", app_desc="Alarmroom", http_redirects=False, async_mode=False
    )
    asset.image_url_mask = asset.image_url_logo = asset.app_url = ""
    if (service := Apprise.instantiate(url, asset)) is None:
        raise Refused(f"Apprise cannot read this {scheme}:// URL. Check it against its manual.")
    if scheme in HOSTED:
        for host in HOSTED[scheme]:
            require_listed(host, 443)
    elif scheme.startswith("ntfy") and getattr(service, "mode", "") == "cloud":
        require_listed(NTFY_CLOUD, 443)
    else:
        host = str(service.host).lower().strip("[]")
        require_listed(host, service.port or (443 if service.secure else 80))
    return service


def _checked_scheme(url: str) -> str:
    if not (found := re.fullmatch(r"(?ia)([a-z0-9]{1,20})://[!-~]+", url)):
        raise Refused(
            "A pager's URL is mailto:ADDRESS, an http(s):// webhook, printer://HOST:9100 or an"
            " Apprise URL, in ASCII and without spaces."
        )
    scheme = found[1].lower()
    if scheme not in HOSTED and scheme.removesuffix("s") not in SELF_HOSTED:
        raise Refused(
            f"A pager may not use {scheme}://. The Apprise services are:"
            f" {', '.join(sorted([*SELF_HOSTED, *HOSTED]))}. Reach others through apprise://."
        )
    return scheme


def _check_options(url: str) -> None:
    """Before Apprise reads the URL, since that alone can open a file."""
    for option in filter(None, re.split(r"[?&;]", url.partition("?")[2])):
        if unquote(option.partition("=")[0]).lower() not in OPTIONS:
            raise Refused(f"The only options that an Apprise URL may have: {', '.join(OPTIONS)}.")
