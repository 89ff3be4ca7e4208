"""Every file of the site: its path, what it depends on, and how to make it."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import cache, partial
from typing import NamedTuple

from exchange_notices.archive.store import Archive, Issued
from exchange_notices.events.actions import kind_label
from exchange_notices.files import checksum, digest, program_digest
from exchange_notices.rendering.environment import Folders, environment, template_faults
from exchange_notices.rendering.formats import Formatter
from exchange_notices.rendering.page import page_parts
from exchange_notices.settings.site import SiteSettings
from exchange_notices.site import feeds
from exchange_notices.site.catalogue import Entry, catalogue, company_address
from exchange_notices.venues.templates import Templates
from exchange_notices.venues.venue import Formats

NEWEST = 25
ASSETS = ("site.css", "search.js")
FEEDS = ("search-index.js", "feed.xml", "notices.json", "calendar.ics")
ROOT_FILES = (*ASSETS, *FEEDS, "index.html")


class Page(NamedTuple):
    """A file need not be made again while its `key` is the same."""

    path: str
    key: str
    make: Callable[[], bytes]


class Pages:
    def __init__(
        self,
        archive: Archive,
        issued: Issued,
        templates: Templates,
        settings: SiteSettings,
        today: date,
    ) -> None:
        self.archive, self.templates, self.settings, self.today = (
            archive,
            templates,
            settings,
            today,
        )
        self.entries = catalogue(issued)
        self.folders = Folders(templates, ("site",))
        self.environment = environment(self.folders)
        formatter = Formatter(Formats())
        self.environment.filters.update(
            date=cache(lambda day: formatter.date(date.fromisoformat(day)) if day else ""),
            label=cache(kind_label),
            company_address=company_address,
        )
        self.basis = digest(templates.digest(["site"]), settings.model_dump(), program_digest())

    def __iter__(self) -> Iterator[Page]:
        entries, settings = self.entries, self.settings
        for entry in entries:
            for name in entry.downloads:
                read = partial(self.archive.read, entry.record, name)
                yield Page(f"{entry.folder}/{name}", entry.record.files[name], read)
        everything = self._key(entries)
        for name in ASSETS:
            yield Page(name, self.basis, partial(self._asset, name))
        for entry in entries:
            yield Page(entry.address, self._key(entry.timeline), partial(self._notice, entry))

        years: dict[str, list[Entry]] = {}
        companies: dict[str, list[Entry]] = {}
        for entry in entries:
            years.setdefault(f"years/{entry.record.year}.html", []).append(entry)
            companies.setdefault(company_address(entry.record.company), []).append(entry)
        for template, groups in (("year.html", years), ("company.html", companies)):
            for path, group in groups.items():
                key = self._key([entry.timeline[-1] for entry in group] + group)
                yield Page(path, key, partial(self._render, template, path, entries=group))
        for name, groups in (("years", years), ("companies", companies)):
            path = f"{name}/index.html"
            yield Page(path, everything, partial(self._render, f"{name}.html", path, groups=groups))

        yield Page("search-index.js", everything, partial(feeds.search_index, entries))
        yield Page("feed.xml", everything, partial(feeds.atom, entries, settings))
        yield Page("notices.json", everything, partial(feeds.notices_json, entries, settings))
        yield Page("calendar.ics", everything, partial(feeds.calendar, entries, settings))
        yield Page("index.html", f"{everything} {self.today}", self._home)

    def _key(self, entries: list[Entry]) -> str:
        return checksum("".join([self.basis, *(e.record.checksum for e in entries)]).encode())[:20]

    def _asset(self, name: str) -> bytes:
        return f"{self.folders.text(name)}/* {feeds.GENERATOR} */\n".encode()

    def _render(self, template: str, path: str, **variables: object) -> bytes:
        with template_faults(self.templates):
            html = self.environment.get_template(template).render(
                site=self.settings, root="../" * path.count("/"), **variables
            )
        return f"{html}\n<!-- {feeds.GENERATOR} -->\n".encode()

    def _notice(self, entry: Entry) -> bytes:
        css, body = page_parts(self.archive.read(entry.record, "notice.html").decode())
        return self._render("notice.html", entry.address, entry=entry, css=css, body=body)

    def _home(self) -> bytes:
        upcoming = [
            entry
            for entry in self.entries
            if entry is entry.timeline[-1]
            and entry.record.stage != "cancelled"
            and (entry.record.ex_date or "") >= self.today.isoformat()
        ]
        return self._render(
            "home.html",
            "index.html",
            entries=self.entries[:NEWEST],
            upcoming=sorted(upcoming, key=lambda entry: entry.record.ex_date or ""),
            kinds=sorted({kind for entry in self.entries for kind in entry.record.kinds}),
            stages=sorted({entry.record.stage for entry in self.entries}),
        )
