"""Published data sets that are not in the repository. A test is skipped without its files."""

import os
from pathlib import Path

from dispatch.runtime.folder import CHECKOUT

REAL_DATA = Path(os.environ.get("REAL_DATA") or CHECKOUT / "real-data")
