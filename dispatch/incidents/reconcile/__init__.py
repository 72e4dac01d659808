"""What follows from the facts: state, what is owed, timers, alerts and recommendations."""
