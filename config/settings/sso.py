"""Single sign-on, which is off unless its variables are set."""

import os

from dispatch.web.sso.registration import read_registration

OIDC = read_registration(os.environ)
