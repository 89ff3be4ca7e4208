"""The one place that reads the time."""

from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo


def now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)


def timestamp() -> str:
    return f"{now():%Y-%m-%dT%H:%M:%SZ}"


def today(timezone: str) -> date:
    return now().astimezone(ZoneInfo(timezone)).date()
