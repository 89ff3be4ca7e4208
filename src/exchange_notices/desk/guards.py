"""The desk has no sign-in, so it must answer only to its own pages on this machine."""

import secrets

from flask import Flask, Response, abort, current_app, request

_POLICY = (
    "default-src 'self'; img-src 'self' data:; font-src data:; style-src 'self' 'unsafe-inline'; "
    "frame-ancestors 'self'; form-action 'self'; base-uri 'none'"
)


def form_token() -> str:
    token: str = current_app.extensions["form_token"]
    return token


def guard(app: Flask) -> str:
    """Returns the token that every form must carry."""
    token = app.extensions["form_token"] = secrets.token_urlsafe(32)
    app.jinja_env.globals["token"] = token

    @app.before_request
    def refuse_strangers() -> None:
        # A page elsewhere can point its own name at 127.0.0.1, but cannot change this header.
        host = request.headers.get("Host", "")
        name, _, port = host.partition(":")
        if name not in ("127.0.0.1", "localhost") or not (port or "80").isdigit():
            abort(403, "The desk answers only at 127.0.0.1 or localhost.")
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(403, "The desk takes requests only from its own pages.")
        if request.method not in ("GET", "HEAD"):
            sent = request.form.get("token", "")
            if not secrets.compare_digest(sent.encode(), token.encode()):
                abort(403, "This form is out of date or not the desk's. Go back and try again.")

    @app.after_request
    def confine(response: Response) -> Response:
        response.headers.update(
            {
                "Content-Security-Policy": _POLICY,
                "Cross-Origin-Resource-Policy": "same-origin",
                "X-Content-Type-Options": "nosniff",
                "Referrer-Policy": "same-origin",
                "Cache-Control": "no-cache",
            }
        )
        return response

    return token
