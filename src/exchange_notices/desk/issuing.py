"""The review page, and publishing exactly what it showed."""

from flask import Blueprint, Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

import exchange_notices as api
from exchange_notices.desk.context import desk
from exchange_notices.desk.messages import in_plain_words

issuing = Blueprint("issuing", __name__, url_prefix="/events/<path:name>")


@issuing.get("/review")
def review(name: str) -> ResponseReturnValue:
    path = desk().files.path(name)
    try:
        reviewed = desk().reviews[name] = api.review(path)
    except api.NoticeError as error:
        return _refused(name, error)
    return render_template(
        "review.html", name=name, review=reviewed, faults=in_plain_words(reviewed.warnings)
    )


def _refused(name: str, error: api.NoticeError) -> ResponseReturnValue:
    return render_template(
        "review.html", name=name, review=None, faults=in_plain_words(error.faults)
    ), 422


def _reviewed(name: str, fingerprint: str | None) -> api.Review | None:
    reviewed = desk().reviews.get(name)
    return reviewed if reviewed and reviewed.fingerprint == fingerprint else None


@issuing.get("/review.pdf")
def reviewed_pdf(name: str) -> Response:
    reviewed = _reviewed(name, request.args.get("of"))
    if reviewed is None:
        abort(404, "This review is out of date. Open the review page again.")
    return Response(reviewed.pdf, mimetype="application/pdf")


@issuing.post("/publish")
def publish(name: str) -> ResponseReturnValue:
    desk().files.path(name)
    ask_again = redirect(url_for(".review", name=name, again=1), 303)
    reviewed = _reviewed(name, request.form.get("fingerprint"))
    if reviewed is None:
        return ask_again
    if not desk().files.is_ours(desk().workspace.site) or not desk().files.is_ours(
        desk().workspace.issued
    ):
        abort(
            403,
            "The site or the archive is outside the workspace. Use 'notices publish'.",
        )
    try:
        published = api.publish(reviewed)
    except api.OutdatedReviewError:
        return ask_again
    except api.NoticeError as error:
        return _refused(name, error)
    page = published.page.relative_to(desk().workspace.site).as_posix()
    return render_template("published.html", name=name, published=published, page=page)
