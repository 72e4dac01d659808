"""A hook for hatchling: the wheel needs what requirements.txt pins, less the test runner."""

from pathlib import Path
from typing import Any

from hatchling.metadata.plugin.interface import MetadataHookInterface

TEST_RUNNER = "# The test runner"


class Requirements(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        groups = Path(self.root, "requirements.txt").read_text().split("\n\n")
        needed = "\n".join(group for group in groups if not group.startswith(TEST_RUNNER))
        pins = (line.partition("#")[0].strip() for line in needed.splitlines())
        metadata["dependencies"] = [pin for pin in pins if pin]
