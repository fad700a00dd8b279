"""The parts API's records, as they come in its answers and its events."""

from typing import Any

Json = dict[str, Any]


def status_of(record: Json) -> str:
    """The real API may send a status as a plain string."""
    return record["status"] if isinstance(record["status"], str) else record["status"]["type"]
