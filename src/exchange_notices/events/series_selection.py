"""Which rows of a series list belong to a share. Rows of other shares are never judged."""

from dataclasses import dataclass
from functools import cached_property

from exchange_notices.events.actions import EarlyExpiry
from exchange_notices.events.event import GROSS_RETURN, Event
from exchange_notices.events.series_cells import unwrapped
from exchange_notices.events.series_columns import cell_at, places_of, product_in
from exchange_notices.events.series_names import readings, root_of
from exchange_notices.faults import Fault, quoted, refusal, suggestion
from exchange_notices.reading.tables import Cell, Row, Table

_MOST_SHOWN = 8


@dataclass(frozen=True)
class Share:
    """As much of an event as decides what is read from its list."""

    ticker: str
    currency: str  # empty: any
    other_names: tuple[str, ...] = ()  # what else an `underlying` column may call it
    has_gross_return: bool = False
    expires_early: bool = False

    @classmethod
    def of(cls, event: Event) -> "Share":
        company = event.company
        return cls(
            company.ticker,
            event.currency,
            tuple(filter(None, (company.isin, company.name))),
            has_gross_return=any(product in GROSS_RETURN for product in event.products),
            expires_early=isinstance(event.actions[0], EarlyExpiry),
        )


def _key(cell: Cell) -> str:
    return root_of(unwrapped(cell) if isinstance(cell, str) else str(cell))


class Selector:
    """A table's rows by share."""

    def __init__(self, table: Table, file: str) -> None:
        self.table, self.file = table, file
        (self.header_line, self.header), *self.rows = table.rows
        self.underlying, self.name, self.currency = (
            next(iter(places_of(self.header, column)), None)
            for column in ("underlying", "name", "currency")
        )

    @cached_property
    def _by_underlying(self) -> dict[str, list[Row]]:
        """Under the empty key are the rows that do not say, or whose cells may have shifted."""
        by_cell: dict[Cell, list[Row]] = {}
        broken = self.table.broken
        for row in self.rows:
            cell = "" if row[0] in broken else cell_at(row[1], self.underlying)
            by_cell.setdefault(cell, []).append(row)
        by_key: dict[str, list[Row]] = {}
        for cell, rows in by_cell.items():
            by_key.setdefault(_key(cell) if isinstance(cell, str) else "", []).extend(rows)
        return by_key

    def _named_for(self, root: str, rows: list[Row]) -> list[Row]:
        named = ((row, str(cell_at(row[1], self.name)).strip().upper()) for row in rows)
        return [row for row, name in named if root in name and readings(name, root)]

    def _rows_of(self, share: Share) -> list[Row]:
        root = root_of(share.ticker)
        keys = {root, *map(root_of, share.other_names)} - {""}
        unsaid = self._by_underlying.get("", [])
        found = [row for key in keys for row in self._by_underlying.get(key, ())]
        found += self._named_for(root, unsaid)
        if self.underlying is not None:
            found += (row for row in unsaid if not keys.isdisjoint(map(_key, row[1])))
        return sorted(dict(found).items())

    def rows_of(self, share: Share) -> tuple[list[Row], list[Fault]]:
        """An event's rows, and warnings of rows that were taken or left against appearances."""
        underlyings = [key for key in self._by_underlying if key] if self.has_underlying else []
        if not underlyings:
            return self.rows, []
        rows, root = self._rows_of(share), root_of(share.ticker)
        if len(underlyings) == 1 and (rows or not self._named_for(underlyings[0], self.rows)):
            return self._of_the_only_share(underlyings[0], share)
        if not rows:
            raise self._no_rows(share, underlyings)
        taken = {line for line, _ in rows}
        strays = [row for row in self._named_for(root, self.rows) if row[0] not in taken]
        warnings = self._left_out(strays, f"has the name of a series of {share.ticker}, but "
                                  "another underlying")  # fmt: skip
        unsaid = [
            row
            for row in self._by_underlying.get("", [])
            if row[0] not in taken and _key(cell_at(row[1], self.name)).startswith(root)
        ]
        warnings += self._left_out(unsaid, "has no underlying")
        in_currency = [row for row in rows if not self._has_other_currency(row, share)]
        if in_currency:  # otherwise the event's currency is the likelier fault, and is reported
            foreign = [row for row in rows if self._has_other_currency(row, share)]
            warnings += self._left_out(foreign, f"is not in {share.currency}, the event's currency")
        return in_currency or rows, warnings

    @property
    def has_underlying(self) -> bool:
        return self.underlying is not None

    def _of_the_only_share(self, key: str, share: Share) -> tuple[list[Row], list[Fault]]:
        """A list of one share is the event's own, whatever it calls that share."""
        if key in map(root_of, (share.ticker, *share.other_names)):
            return self.rows, []
        line, cells = self._by_underlying[key][0]
        message = (
            f"the underlying of every series is {quoted(cell_at(cells, self.underlying))}, "
            f"not {share.ticker}; all are taken, so check that this is the right list"
        )
        return self.rows, [Fault(message, self.file, line, "series", warning=True)]

    def _has_other_currency(self, row: Row, share: Share) -> bool:
        code = _key(cell_at(row[1], self.currency))
        is_code = len(code) == 3 and code.isalpha() and row[0] not in self.table.broken
        return is_code and code != share.currency

    def _left_out(self, rows: list[Row], reason: str) -> list[Fault]:
        if not rows:
            return []
        (line, cells), more = rows[0], f" (and {len(rows) - 1} more)" * (len(rows) > 1)
        message = (
            f"{quoted(cell_at(cells, self.name))}{more} {reason}, and is left out; "
            "check that this event does not concern it"
        )
        return [Fault(message, self.file, line, "series", warning=True)]

    def _no_rows(self, share: Share, underlyings: list[str]) -> Exception:
        hint = suggestion(root_of(share.ticker), underlyings)
        if not hint.startswith("did"):
            more = len(underlyings) - _MOST_SHOWN
            shown = ", ".join(map(quoted, sorted(underlyings)[:_MOST_SHOWN]))
            hint = f"it has {shown}{f' and {more} more' * (more > 0)}; check the event's ticker"
        return refusal(
            f"none of the {len(self.rows):,} series has the underlying {quoted(share.ticker)}; "
            + hint,
            self.file,
            self.header_line,
        )

    def gross_return_rows_of(self, ticker: str) -> list[Row]:
        """With them comes any row that cannot be told from one, so that its fault is reported."""
        places, root = places_of(self.header, "product"), root_of(ticker)

        def may_be_gross_return(row: Row) -> bool:
            cells = row[1] if row[0] in self.table.broken else [cell_at(row[1], i) for i in places]
            if products := set(filter(None, map(product_in, cells))):
                return not products.isdisjoint(GROSS_RETURN)
            return not any(name.strike for name in readings(str(cell_at(row[1], self.name)), root))

        return list(filter(may_be_gross_return, self._rows_of(Share(ticker, ""))))
