"""The demo's illustrative ground. It serves addresses and the map, and never ranks units."""

from dispatch.exchange.tables.region import REGIONS

FOLDER = REGIONS / "phoenix" / "schematic"
