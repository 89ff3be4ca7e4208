"""Issuing a notice: first a review of exactly what will go out, and then the act."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from uuid import uuid4

from exchange_notices import clock
from exchange_notices.archive.changes import stored
from exchange_notices.archive.identity import second_history, shared_identity
from exchange_notices.archive.record import Record
from exchange_notices.archive.sequence import out_of_sequence
from exchange_notices.archive.store import Archive
from exchange_notices.archive.succession import Succession
from exchange_notices.calculation import checks
from exchange_notices.calculation.figures import factor_text
from exchange_notices.events.actions import CashOffer
from exchange_notices.events.starter import PLACEHOLDERS
from exchange_notices.faults import Fault, NoticeError, raise_errors, refusal, shown
from exchange_notices.files import json_bytes
from exchange_notices.operations.comparing import Difference, difference_of
from exchange_notices.operations.drafting import fingerprint
from exchange_notices.operations.preparing import Prepared, StrPath, located_in, prepare
from exchange_notices.operations.website import obstacles, site_folder, site_pages
from exchange_notices.rendering.notice import Notice
from exchange_notices.site.catalogue import folder_of
from exchange_notices.workspace import Workspace


class OutdatedReviewError(NoticeError):
    """The file, its templates, the date or the number changed after the review."""


@dataclass(frozen=True)
class Review:
    """What `publish` would issue. If not `is_new`, that is nothing, and the rest describes the
    last issued notice. Two reviews have the same `fingerprint` only if their notices are the same.
    """

    file: Path
    is_new: bool
    number: str
    date: datetime.date
    title: str
    stage: str
    factor: str | None
    difference: Difference
    warnings: tuple[Fault, ...]
    fingerprint: str
    _files: dict[str, bytes] = field(repr=False)

    @property
    def html(self) -> str:
        return self._files["notice.html"].decode()

    @property
    def pdf(self) -> bytes:
        return self._files["notice.pdf"]


@dataclass(frozen=True)
class Publication:
    """`is_new` is false if the event was unchanged. `page` is the notice's page on the site."""

    is_new: bool
    number: str
    title: str
    record: Path
    page: Path
    warnings: tuple[Fault, ...]


class _Plan:
    """Everything about the next notice of an event but its rendered files."""

    def __init__(self, file: Path, site: StrPath | None) -> None:
        self.prepared = prepared = prepare(file)
        self.workspace = prepared.workspace or Workspace.require()
        self.archive = Archive(self.workspace.issued)
        issued = self.archive.issued()
        self.succession = Succession(prepared.source, prepared.adjustment, self.archive, issued)
        self.site = site_folder(self.workspace, site)
        self.workspace.site_settings()  # a fault there must come before a notice is issued
        self.unchanged = self.succession.last if self.succession.is_unchanged else None
        faults = obstacles(self.workspace, self.site, issued)
        faults += (fault for fault in prepared.faults if not (fault.warning and self.unchanged))
        self.year = self.serial = 0
        if not self.unchanged:
            today = clock.today(prepared.venue.rules.timezone)
            faults += shared_identity(self.succession)
            faults += second_history(self.succession)
            faults += out_of_sequence(self.succession, today)
            faults += _fit_to_issue(prepared, today)
            try:
                self.year, self.serial = self.succession.number()
            except NoticeError as error:
                faults += error.faults
        located = [prepared.source.document.locate(fault) for fault in faults]
        # What was a warning in the draft and is now an error is said once.
        errors = {fault.message for fault in located if not fault.warning}
        self.warnings = raise_errors(f for f in located if not (f.warning and f.message in errors))

        number = prepared.venue.rules.numbering.write(self.year, self.serial)
        earlier = self.succession.earlier()
        self.notice = Notice(prepared.adjustment, prepared.venue, number, earlier, draft=False)
        self.fingerprint = (
            self.unchanged.checksum if self.unchanged else fingerprint(prepared, self.notice)
        )

    def files(self) -> dict[str, bytes]:
        source = self.prepared.source
        with located_in(source):
            rendered = self.notice.files()
        files = {
            "event.yaml": source.content,
            "venue.json": json_bytes(self.prepared.venue.tree),
            "terms.json": json_bytes(stored(self.succession.terms)),
            "figures.json": self.notice.json,
        }
        if source.series:
            files[f"series-source.{source.series.suffix}"] = source.series.content
        for suffix, content in rendered.items():
            files[f"{'notice' if suffix in ('html', 'pdf') else 'series'}.{suffix}"] = content
        return files

    def record(self) -> Record:
        event, succession = self.prepared.source.event, self.succession
        first, corrected, newest = (
            event.actions[0],
            succession.corrected(),
            succession.issued.newest(),
        )
        ex_date = first.new_expiry if isinstance(first, CashOffer) else event.ex_date
        return Record(
            id=self.prepared.source.id,
            revision=succession.last.revision + 1 if succession.last else 1,
            venue=event.venue,
            venue_name=self.prepared.venue.rules.name,
            number=self.notice.number or "",
            year=self.year,
            serial=self.serial,
            date=self.prepared.adjustment.date.isoformat(),
            issued_at=f"{clock.now():%Y-%m-%dT%H:%M:%SZ}",
            stage=event.stage,
            title=self.notice.title,
            company=event.company.name,
            ticker=event.company.ticker,
            kinds=[action.kind for action in event.actions],
            ex_date=ex_date.isoformat() if ex_date else None,
            corrects=corrected.number if corrected else None,
            follows=newest.key if newest else None,
            uid=str(uuid4()),
            products=list(self.prepared.adjustment.products),
        )


def _fit_to_issue(prepared: Prepared, today: datetime.date) -> Iterator[Fault]:
    adjustment, event = prepared.adjustment, prepared.source.event
    yield from checks.section_is_known(adjustment, warning=False)
    yield from checks.not_before_recalculation(adjustment, warning=False)
    if event.date and event.date != today:
        message = f"date: the notice will be dated {event.date}, not today; remove 'date' for today"
        yield Fault(message, key="date", warning=True)
    names = [event.company.name, event.company.ticker]
    names += (contact.name for contact in event.contacts or adjustment.venue.contacts)
    if samples := [name for name in names if name in PLACEHOLDERS]:
        message = (
            f"the notice has the sample text '{samples[0]}'; replace it in the event or venue.yaml"
        )
        yield Fault(message, warning=True)


def review(file: StrPath, site: StrPath | None = None) -> Review:
    """Make the notice that `publish` would issue. Writes nothing; raises what would stop it."""
    plan = _Plan(Path(file), site)
    adjustment, notice = plan.prepared.adjustment, plan.notice
    if last := plan.unchanged:
        files = {name: plan.archive.read(last, name) for name in ("notice.html", "notice.pdf")}
    else:
        files = plan.files()
    return Review(
        file=Path(file),
        is_new=last is None,
        number=last.number if last else notice.number or "",
        date=last.day if last else adjustment.date,
        title=last.title if last else notice.title,
        stage=adjustment.event.stage,
        factor=factor_text(adjustment),
        difference=difference_of(plan.succession),
        warnings=plan.warnings,
        fingerprint=plan.fingerprint,
        _files=files,
    )


def publish(what: StrPath | Review, site: StrPath | None = None) -> Publication:
    """Issue an event file's notice, unless the event is unchanged, and update the site.

    Given a `Review`, it issues those very bytes or raises `OutdatedReviewError`.
    """
    file = what.file if isinstance(what, Review) else Path(what)
    workspace = Workspace.around(file) or Workspace.require()
    with Archive(workspace.issued).locked():
        plan = _Plan(file, site)
        if isinstance(what, Review) and what.fingerprint != plan.fingerprint:
            message = "the event or its number has changed since the review; review it again"
            raise OutdatedReviewError(Fault(message, shown(file)))
        if not (record := plan.unchanged):
            files = what._files if isinstance(what, Review) else plan.files()
            record = plan.archive.add(plan.record(), files)
        try:
            issued = plan.archive.issued()
            plan.site.update(site_pages(workspace, issued), issued, everything=False)
        except NoticeError as error:
            message = (
                f"the notice {record.number} is issued, but the site is not up to date; "
                "mend the cause and publish again, which finishes the job"
            )
            raise NoticeError(*error.faults, *refusal(message, file).faults) from None
    page = plan.site.folder / folder_of(record) / "index.html"
    folder = plan.archive.folder / record.key
    return Publication(not plan.unchanged, record.number, record.title, folder, page, plan.warnings)
