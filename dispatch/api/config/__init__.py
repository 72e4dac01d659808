"""The configuration tables as resources. `resources` generates each from its model."""
