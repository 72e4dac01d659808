"""Training mode: simulated calls and crews, played through the ordinary actions."""
