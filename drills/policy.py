"""The drills' timers, in seconds: so short that several fall due in every fault."""

POLICY = {
    "ack_seconds": 2,
    "ack_attempts": 2,
    "cover_seconds": 4,
    "no_contact_seconds": 6,
    "elapsed_from": "status",
    "elapsed_first_seconds": 2,
    "elapsed_every_seconds": 2,
    "elapsed_last_seconds": 0,
}
# What that policy means, worked out apart from the code under test.
CHASE = (("ack_request", 2), ("ack_request", 3), ("cover", 4), ("no_contact", 6))
NOTICES_EVERY = 2
WORKING_STATUS = "WHZ"  # It starts the notices, and asks for no more units.
# A step of a chase that fires later than this moves the steps after it by as much.
ON_TIME_SECONDS = 0.5
# Later than this, the last step gives the crew its interval again.
OUTAGE_SECONDS = 5
