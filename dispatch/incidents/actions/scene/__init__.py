"""What the TRO logs and orders at the scene."""
