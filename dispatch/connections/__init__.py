"""What leaves the center for other systems: the outbox, e-mail and webhooks."""
