"""The home page, starting an event, and the website as it stands."""

from flask import Blueprint, abort, redirect, render_template, request, send_from_directory, url_for
from flask.typing import ResponseReturnValue

import exchange_notices as api
from exchange_notices.desk.context import desk
from exchange_notices.desk.messages import in_plain_words
from exchange_notices.events.actions import KINDS
from exchange_notices.files import is_inside

board = Blueprint("board", __name__)


@board.get("/")
def home() -> str:
    files = desk().files
    rows = [
        (row, files.name_of(row.file) if row.file else None)
        for row in api.status(desk().workspace.root)
        if row.file is None or files.is_ours(row.file)
    ]
    return render_template("board.html", rows=rows)


@board.route("/new", methods=["GET", "POST"])
def new() -> ResponseReturnValue:
    form, original = request.form, request.args.get("copy")
    source = desk().files.path(original) if original else None
    faults: tuple[api.Fault, ...] = ()
    if request.method == "POST":
        try:
            if source:
                path = desk().files.copy(source, form["name"])
            else:
                root = desk().workspace.root
                path = api.new(form["name"], form["venue"], [form["kind"]], workspace=root)
            return redirect(url_for("editor.edit", name=path.name), 303)
        except api.NoticeError as error:
            faults = tuple(api.Fault(fault.message) for fault in error.faults)
    page = render_template(
        "new.html",
        original=source,
        venues=desk().venues(),
        kinds=KINDS,
        faults=in_plain_words(faults),
    )
    return page, 422 if faults else 200


@board.get("/site/")
@board.get("/site/<path:page>")
def site(page: str = "index.html") -> ResponseReturnValue:
    folder = desk().workspace.site
    is_hidden = any(part.startswith(".") for part in page.split("/"))
    if is_hidden or not page.isprintable() or not is_inside(folder / page, folder):
        abort(404)
    if not desk().files.is_ours(folder):
        abort(404)
    return send_from_directory(folder, page)
