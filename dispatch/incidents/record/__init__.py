"""The history, its seals, alerts and the unit log; and who may see them."""
