"""Drafts written to a folder, skipping those for which nothing has changed."""

import json
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from exchange_notices.faults import Fault, MissingLibraryError, NoticeError, refusal, shown
from exchange_notices.files import checksum, is_inside, write_files
from exchange_notices.operations.drafting import draft_of, fingerprint
from exchange_notices.operations.preparing import Prepared, StrPath, files_of, located_in, prepare
from exchange_notices.operations.workers import in_parallel
from exchange_notices.site.folder import MANIFEST
from exchange_notices.workspace import Workspace

FORMATS = ("html", "pdf")
_SERIES_FORMATS = ("csv", "xlsx")


@dataclass(frozen=True)
class Built:
    """What became of one event file. `skipped` means that its outputs were up to date."""

    file: Path
    outputs: tuple[Path, ...] = ()
    faults: tuple[Fault, ...] = ()
    skipped: bool = False


class _Drafts:
    """A folder of drafts, with a note of the fingerprint and checksum of each."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.note = folder, folder / ".notices-build.json"
        self.made: dict[str, list[str]] = {}
        self.has_news = False
        with suppress(OSError, ValueError, TypeError):
            self.made = dict(json.loads(self.note.read_bytes()))

    def path(self, file: Path, suffix: str) -> Path:
        return self.folder / f"{file.stem}.{suffix}"

    def made_from(self, path: Path) -> str | None:
        """The fingerprint of a draft that is still as we wrote it."""
        with suppress(OSError, KeyError, ValueError, TypeError):
            made_from, written = self.made[path.name]
            if checksum(path.read_bytes()) == written:
                return made_from
        return None

    def store(self, file: Path, made_from: str, contents: dict[str, bytes]) -> tuple[Path, ...]:
        outputs = {self.path(file, suffix): content for suffix, content in contents.items()}
        write_files(outputs)
        self.has_news = True
        self.made |= {path.name: [made_from, checksum(body)] for path, body in outputs.items()}
        # A PDF of older terms must not lie beside the new page.
        for path in (self.path(file, suffix) for suffix in FORMATS + _SERIES_FORMATS):
            if path not in outputs and self.made_from(path) not in (None, made_from):
                with suppress(OSError):
                    path.unlink()
        return tuple(outputs)

    def save(self) -> None:
        if self.has_news:
            with suppress(NoticeError):  # without the note, the next build only takes longer
                write_files({self.note: json.dumps(self.made).encode()})


def build(
    paths: Iterable[StrPath] | StrPath | None = None,
    out: StrPath | None = None,
    formats: Iterable[str] = FORMATS,
    *,
    jobs: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> list[Built]:
    """Write drafts of event files; by default of all in the current workspace.

    A file with errors is reported in its `Built`, and its earlier drafts are left alone.
    `progress` is called with the number of drafts rendered and the number to render.
    """
    wanted = tuple(dict.fromkeys(formats))
    if not wanted or set(wanted) - set(FORMATS):
        raise refusal("the formats are html and pdf; choose one or both")
    files = files_of(paths)
    drafts = _Drafts(_drafts_folder(out, files))
    results, stale = _survey(files, drafts, wanted)
    try:
        tasks = [(file, wanted) for file in stale]
        with closing(in_parallel(_render, tasks, jobs)) as rendered:
            for done, (file, made_from, contents, faults) in enumerate(rendered, 1):
                try:
                    outputs = drafts.store(file, made_from, contents) if contents else ()
                    results[file] = Built(file, outputs, faults)
                except NoticeError as error:
                    results[file] = Built(file, faults=error.faults)
                if progress:
                    progress(done, len(stale))
    finally:
        drafts.save()
    return [results[file] for file in files]


def _drafts_folder(out: StrPath | None, files: list[Path]) -> Path:
    workspace = Workspace.find(Path.cwd()) or (Workspace.find(files[0].parent) if files else None)
    folder = Path(out) if out else (workspace or Workspace(Path.cwd())).drafts
    real = folder.resolve()
    is_site = workspace is not None and is_inside(folder, workspace.site)
    if is_site or any((above / MANIFEST).exists() for above in (real, *real.parents)):
        raise refusal(
            "this is the website, which drafts must not reach; choose another --out", folder
        )
    if workspace and is_inside(folder, workspace.issued):
        raise refusal("this holds the issued records; choose another --out", folder)
    return folder


def _survey(
    files: list[Path], drafts: _Drafts, formats: tuple[str, ...]
) -> tuple[dict[Path, Built], list[Path]]:
    """Settle the files that have errors or need no work, and list the rest."""
    results, stale = {}, []
    stems: dict[str, Path] = {}
    for file in files:
        try:
            if (other := stems.setdefault(file.stem.casefold(), file)) != file:
                raise refusal(f"its draft would replace that of {shown(other)}; rename one", file)
            prepared = prepare(file)
            made_from = fingerprint(prepared, draft_of(prepared))
            outputs = _outputs(prepared, drafts, formats)
        except NoticeError as error:
            results[file] = Built(file, faults=error.faults)
            continue
        if all(drafts.made_from(path) == made_from for path in outputs):
            results[file] = Built(file, outputs, prepared.faults, skipped=True)
        else:
            stale.append(file)
    return results, stale


def _outputs(prepared: Prepared, drafts: _Drafts, formats: tuple[str, ...]) -> tuple[Path, ...]:
    source = prepared.source
    suffixes = formats + (_SERIES_FORMATS if prepared.adjustment.series else ())
    outputs = tuple(drafts.path(source.path, suffix) for suffix in suffixes)
    if source.series and Path(source.series.file).resolve() in (path.resolve() for path in outputs):
        raise refusal(
            "the draft would replace its own series file; choose another --out", source.path
        )
    return outputs


def _render(
    task: tuple[Path, tuple[str, ...]],
) -> tuple[Path, str, dict[str, bytes], tuple[Fault, ...]]:
    """Runs in a worker, and writes nothing, so that an interrupt leaves nothing half done."""
    file, formats = task
    try:
        prepared = prepare(file)
        notice, faults = draft_of(prepared), prepared.faults
        with located_in(prepared.source):
            try:
                contents = notice.files(formats)
            except MissingLibraryError as error:
                faults += error.faults
                contents = notice.files(tuple(kind for kind in formats if kind != "pdf"))
        return file, fingerprint(prepared, notice), contents, faults
    except NoticeError as error:
        return file, "", {}, error.faults
