"""The editor. Its form carries the event's text, so nothing unsaved is kept on the server."""

from difflib import unified_diff
from pathlib import Path

from flask import (
    Blueprint,
    Response,
    redirect,
    render_template,
    render_template_string,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue

import exchange_notices as api
from exchange_notices.desk.context import desk
from exchange_notices.desk.event_files import ChangedMeanwhileError
from exchange_notices.desk.form import filled_in, form_of, restructured
from exchange_notices.desk.messages import in_plain_words
from exchange_notices.desk.rewriting import rewritten
from exchange_notices.faults import shown
from exchange_notices.files import checksum, digest
from exchange_notices.reading.document import Document
from exchange_notices.reading.text import decode, tidy
from exchange_notices.venues.templates import Templates

editor = Blueprint("editor", __name__, url_prefix="/events/<path:name>")


def _document(text: str, path: Path) -> Document:
    return Document.of(text.encode(), shown(path))


def _as_typed(path: Path) -> str:
    """The text that the page was given, with what has been typed since."""
    if "whole-text" in request.form:
        return tidy(request.form["whole-text"])
    document = _document(request.form["base"], path)
    return rewritten(document, filled_in(document.tree, request.form))


def _preview(path: Path, text: str) -> dict[str, object]:
    try:
        draft = api.draft(path, text)
        working = render_template("working.html", working=draft.working)
        return {"html": draft.html, "working": working, "faults": in_plain_words(draft.warnings)}
    except api.NoticeError as error:
        return _no_preview(error)


def _no_preview(error: api.NoticeError) -> dict[str, object]:
    return {"html": None, "working": None, "faults": in_plain_words(error.faults)}


def _page(name: str, text: str, version: str, *, as_text: bool = False, **more: object) -> str:
    """The form; or the text itself, if that is asked for or is too broken for a form."""
    path = desk().files.path(name)
    try:
        sections = None if as_text else form_of(_document(text, path).tree, desk().venues())
    except api.NoticeError:
        sections = None
    variables = {"unsaved": False, "conflict": None, "failures": (), "focus": ""} | more
    return render_template(
        "editor.html",
        name=name,
        stem=path.stem,
        text=text,
        version=version,
        sections=sections,
        preview=_preview(path, text),
        **variables,
    )


@editor.get("/edit")
def edit(name: str) -> str:
    path = desk().files.path(name)
    content = desk().files.content(path)
    return _page(
        name, decode(content, shown(path)), checksum(content), as_text="text" in request.args
    )


@editor.post("/edit")
def change(name: str) -> ResponseReturnValue:
    path, form = desk().files.path(name), request.form
    command, version = form.get("do", "save"), form["version"]
    text, as_text = _as_typed(path), "whole-text" in form
    try:
        if command in ("save", "review", "overwrite"):
            desk().files.save(
                path, text, form["their-version"] if command == "overwrite" else version
            )
            if command == "review":
                return redirect(url_for("issuing.review", name=name), 303)
            return redirect(url_for(".edit", name=name, text=1 if as_text else None), 303)
        if command in ("as-text", "as-form"):
            as_text = command == "as-text"
        elif command == "upload":
            text = _with_series(path, text)
        else:
            document = _document(text, path)
            text = rewritten(document, restructured(document.tree, command, form))
    except ChangedMeanwhileError:
        return _page(
            name, text, version, as_text=as_text, unsaved=True, conflict=_conflict(path, text)
        ), 409
    except api.NoticeError as error:
        failures = in_plain_words(error.faults)
        return _page(name, text, version, as_text=as_text, unsaved=True, failures=failures), 422
    unsaved = text != _saved_text(desk().files.content(path))
    focus = "series" if command == "upload" else command.partition(" ")[2].partition(".")[0]
    return _page(name, text, version, as_text=as_text, unsaved=unsaved, focus=focus)


def _with_series(path: Path, text: str) -> str:
    upload, document = request.files["series-file"], _document(text, path)
    currency = str(document.tree.get("currency", "")).strip().upper()
    stored = desk().files.add_series(path, upload.read(), upload.filename or "The file", currency)
    return rewritten(document, document.tree | {"series": stored})


def _saved_text(content: bytes) -> str:
    """For comparing. A file too damaged to open must still show what would be overwritten."""
    try:
        return decode(content, "")
    except api.NoticeError:
        return tidy(content.decode(errors="replace"))


def _conflict(path: Path, mine: str) -> dict[str, object]:
    content = desk().files.content(path)
    theirs = _saved_text(content).splitlines()
    lines = list(unified_diff(theirs, mine.splitlines(), n=0, lineterm=""))[2:]
    return {"version": checksum(content), "lines": [line for line in lines if line[0] != "@"]}


@editor.post("/preview")
def preview(name: str) -> ResponseReturnValue:
    path = desk().files.path(name)
    try:
        return _preview(path, _as_typed(path))
    except api.NoticeError as error:
        return _no_preview(error)


@editor.post("/draft.pdf")
def draft_pdf(name: str) -> Response:
    path = desk().files.path(name)
    return Response(api.draft(path, _as_typed(path)).pdf(), mimetype="application/pdf")


@editor.get("/state")
def state(name: str) -> ResponseReturnValue:
    """Polled by the editor. Comparing contents copes with every way that a file is saved."""
    path = desk().files.path(name)
    content = desk().files.content(path)
    faults: tuple[api.Fault, ...] = ()
    surroundings: list[object] = [Templates.of(desk().workspace).stamp]
    try:
        tree = Document.of(content, shown(path)).tree
        if not tree:
            faults = (api.Fault("the file is missing or empty"),)
        series = path.parent / str(tree.get("series", ""))
        if "series" in tree and desk().files.is_ours(series):
            surroundings.append(series.stat().st_mtime_ns)
    except api.NoticeError as error:
        faults = error.faults
    except (OSError, ValueError):
        pass  # the preview reports a series file that is not there
    return {
        "version": checksum(content),
        "surroundings": digest(surroundings),
        "broken": [fault["text"] for fault in in_plain_words(faults)],
        "token": render_template_string("{{ token }}"),
    }
