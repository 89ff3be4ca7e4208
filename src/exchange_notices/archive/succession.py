"""Where an event stands against what has been issued: its changes, and its number."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from exchange_notices.archive.changes import (
    Change,
    changed_figures,
    changed_terms,
    listed_in_notice,
    restored,
    snapshot,
)
from exchange_notices.archive.record import Record
from exchange_notices.archive.store import Archive, Issued
from exchange_notices.calculation.adjustment import Adjustment
from exchange_notices.calculation.figures import figures_of
from exchange_notices.events.source import Source
from exchange_notices.events.terms import Term
from exchange_notices.faults import quoted, refusal
from exchange_notices.rendering.history import ChangedTerm, Earlier


@dataclass(frozen=True)
class Succession:
    source: Source
    adjustment: Adjustment
    archive: Archive
    issued: Issued

    @property
    def history(self) -> list[Record]:
        return self.issued.histories.get(self.source.id, [])

    @property
    def last(self) -> Record | None:
        return self.history[-1] if self.history else None

    @cached_property
    def terms(self) -> dict[str, Term]:
        return snapshot(self.source)

    @cached_property
    def changes(self) -> list[ChangedTerm]:
        return self.changes_since(self.last) if self.last else []

    def changes_since(self, record: Record) -> list[ChangedTerm]:
        return changed_terms(restored(self.archive.read_json(record, "terms.json")), self.terms)

    @property
    def is_unchanged(self) -> bool:
        return self.last is not None and not self.changes

    @cached_property
    def _figures(self) -> dict[str, Any]:
        return figures_of(self.adjustment)

    def figure_changes(self, record: Record) -> list[Change]:
        issued = self.archive.read_json(record, "figures.json")
        return list(changed_figures(issued, self._figures))

    def earlier(self) -> Earlier | None:
        """What the notice cites. A draft of an unchanged event is that of its last notice."""
        history = self.history[:-1] if self.is_unchanged else self.history
        if not history:
            return None
        changes = self.changes_since(history[-1]) if self.is_unchanged else self.changes
        return Earlier(history[-1].number, history[-1].day, tuple(listed_in_notice(changes)))

    def number(self) -> tuple[int, int]:
        """The year and serial that the notice gets."""
        event, year = self.source.event, self.adjustment.date.year
        numbering = self.adjustment.venue.numbering
        serial = self.issued.next_serial(event.venue, year)
        if event.number is None:
            return year, serial
        stated = numbering.read(event.number)
        if stated is None:
            problem = "is not in the venue's form"
        elif taken := self.issued.by_number.get((event.venue, *stated)):
            problem = f"was issued on {taken.date} for {taken.company}, and cannot be used again"
        elif stated[0] != year:
            problem = f"is not a number of {year}, the year of the notice's date"
        else:
            return stated
        raise refusal(
            f"number: {quoted(event.number)} {problem}; the next free one is "
            f"{numbering.write(year, serial)}, which it gets if you remove 'number'",
            key="number",
        )

    def corrected(self) -> Record | None:
        event = self.source.event
        number = (
            self.adjustment.venue.numbering.read(event.corrects.number) if event.corrects else None
        )
        return self.issued.by_number.get((event.venue, *number)) if number else None
