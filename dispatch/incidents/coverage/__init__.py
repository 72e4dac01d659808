"""Which ground the free engines reach in time, and the move-ups that would reach more."""
