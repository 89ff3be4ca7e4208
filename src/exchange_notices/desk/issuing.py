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
        reviewed = api.review(path)
    except api.NoticeError as error:
        return _refused(name, error)
    desk().reviews.keep(name, reviewed)
    return render_template(
        "review.html", name=name, review=reviewed, faults=in_plain_words(reviewed.warnings)
    )


def _refused(name: str, error: api.NoticeError) -> ResponseReturnValue:
    return render_template(
        "review.html", name=name, review=None, faults=in_plain_words(error.faults)
    ), 422


def confirmed_review(name: str) -> api.Review:
    """The review that the posted form showed. Any other case ends the request."""
    desk().files.path(name)
    reviewed = desk().reviews.find(name, request.form.get("fingerprint", ""))
    if reviewed is None:
        abort(redirect(url_for("issuing.review", name=name, again=1), 303))
    return reviewed


@issuing.get("/review.pdf")
def reviewed_pdf(name: str) -> Response:
    reviewed = desk().reviews.find(name, request.args.get("of", ""))
    if reviewed is None:
        abort(404, "This review is out of date. Open the review page again.")
    return Response(reviewed.pdf, mimetype="application/pdf")


@issuing.post("/publish")
def publish(name: str) -> ResponseReturnValue:
    reviewed = confirmed_review(name)
    if not desk().files.is_ours(desk().workspace.issued):
        abort(403, "The archive is outside the workspace. Use 'notices publish'.")
    try:
        published = api.publish(reviewed)
    except api.OutdatedReviewError:
        return redirect(url_for(".review", name=name, again=1), 303)
    except api.NoticeError as error:
        return _refused(name, error)
    page = published.page.relative_to(desk().workspace.site).as_posix()
    return render_template("published.html", name=name, published=published, page=page)
