"""Each incident's entries are chained by a keyed hash, so that tampering shows."""

from dispatch.incidents.record.chain.checking import Fault, unchecked, verify, verify_all
from dispatch.incidents.record.chain.sealing import append, append_all, seal

__all__ = ["Fault", "append", "append_all", "seal", "unchecked", "verify", "verify_all"]
