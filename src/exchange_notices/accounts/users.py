"""A user, and what a login, a name and a password may be."""

import re
import unicodedata
from dataclasses import dataclass
from enum import StrEnum

from exchange_notices.faults import quoted, refusal

SHORTEST_PASSWORD = 8
_LONGEST_PASSWORD = 1000
_LONGEST_NAME = 100


class Role(StrEnum):
    """Each may do all that those before it may."""

    DRAFTER = "drafter"
    APPROVER = "approver"
    ADMIN = "admin"

    def includes(self, other: "Role") -> bool:
        return list(Role).index(self) >= list(Role).index(other)


@dataclass(frozen=True)
class User:
    """Without a `password_hash`, the user can sign in only by single sign-on."""

    login: str
    name: str
    role: Role
    password_hash: str | None


def as_login(text: str) -> str | None:
    """In lower case, and in ASCII so that no two logins look alike."""
    found = re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._@+'|-]{0,253}", text.strip())
    return found[0].lower() if found else None


def read_login(text: str) -> str:
    if login := as_login(text):
        return login
    raise refusal(
        f"{quoted(text)} cannot be a login; use a mail address, or the letters a to z, "
        "digits, dots and hyphens"
    )


def read_name(text: str) -> str:
    name = " ".join(text.split())
    if not (name and name.isprintable() and len(name) <= _LONGEST_NAME):
        raise refusal(
            f"{quoted(text)} cannot be a name; give it as colleagues know it, "
            f"in at most {_LONGEST_NAME} characters"
        )
    return name


def password_bytes(password: str) -> bytes:
    """An å is the same whether a keyboard sends it as one character or as two."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")


def check_new_password(password: str, login: str) -> None:
    if not SHORTEST_PASSWORD <= len(password) <= _LONGEST_PASSWORD:
        raise refusal(
            f"a password must have from {SHORTEST_PASSWORD} to {_LONGEST_PASSWORD} characters; "
            "a few unrelated words make a good one"
        )
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in password):
        raise refusal("the password has a line break or another character that cannot be typed")
    if password.strip().lower() in ("", login):
        raise refusal("the password is blank or the same as the login; choose another")
