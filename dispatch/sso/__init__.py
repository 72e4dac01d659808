"""Optional sign-in through an OpenID Connect provider. See docs/single-sign-on.md."""
