"""Optional sign-in through an OpenID Connect provider. See docs/operator/single-sign-on.md."""
