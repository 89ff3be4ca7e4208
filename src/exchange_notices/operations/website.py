"""Rebuilding the site, and checking it and the records."""

from collections.abc import Callable
from pathlib import Path

from exchange_notices import clock
from exchange_notices.archive.store import Archive, Issued
from exchange_notices.faults import Fault, raise_errors, shown
from exchange_notices.operations.preparing import StrPath
from exchange_notices.site.folder import SiteFolder
from exchange_notices.site.pages import Pages
from exchange_notices.venues.templates import Templates
from exchange_notices.workspace import Workspace


def site_folder(workspace: Workspace, site: StrPath | None) -> SiteFolder:
    folder = Path(site).absolute() if site else workspace.site
    workspace.check_site(folder)
    return SiteFolder(folder)


def site_pages(workspace: Workspace, issued: Issued) -> Pages:
    templates, settings = Templates.of(workspace), workspace.site_settings()
    return Pages(Archive(workspace.issued), issued, templates, settings, clock.now().date())


def update_site(workspace: Workspace, folder: SiteFolder) -> list[Fault]:
    """After publishing, with the lock held. Returns its warnings."""
    issued = Archive(workspace.issued).issued()
    folder.update(site_pages(workspace, issued), issued, everything=False)
    return []


def obstacles(workspace: Workspace, folder: SiteFolder, issued: Issued) -> list[Fault]:
    """With a record missing, a number could be given twice or a notice drop off the site."""
    archive = Archive(workspace.issued)
    faults = [*map(archive.lost, sorted(issued.missing())), *folder.obstacles(archive, issued)]
    for other in {workspace.site, workspace.default_site} - {folder.folder}:
        faults += SiteFolder(other).lost_records(archive, issued)
    return faults


def build_site(
    site: StrPath | None = None,
    *,
    workspace: StrPath | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Path:
    """Make the website from the issued records, and return its folder."""
    place = Workspace.require(workspace)
    archive = Archive(place.issued)
    with archive.locked():
        # Every record is read first, so that a damaged one does not leave half a site.
        folder, (issued, faults) = site_folder(place, site), archive.verify()
        raise_errors(faults + obstacles(place, folder, issued))
        folder.update(site_pages(place, issued), issued, everything=True, progress=progress)
    return folder.folder


def verify(site: StrPath | None = None, *, workspace: StrPath | None = None) -> tuple[Fault, ...]:
    """A fault for each record or site file that is changed or missing."""
    place = Workspace.require(workspace)
    archive, folder = Archive(place.issued), site_folder(place, site)
    issued, faults = archive.verify()
    faults += folder.lost_records(archive, issued)
    if site or folder.folder.exists():
        faults += folder.verify(site_pages(place, issued), issued)
    elif issued.records:
        message = "there is no site here, so only the records were checked; 'notices site' makes it"
        faults.append(Fault(message, shown(folder.folder), warning=True))
    return tuple(dict.fromkeys(faults))
