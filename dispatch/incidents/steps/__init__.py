"""The writes that actions and timers share. Each expects its rows to be locked already."""
