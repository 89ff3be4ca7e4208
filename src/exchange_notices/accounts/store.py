"""The accounts of a workspace. They are read anew each time, so a change holds at once."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

from exchange_notices import clock
from exchange_notices.accounts.private import PrivateFile
from exchange_notices.accounts.users import (
    Role,
    User,
    as_login,
    check_new_password,
    password_bytes,
    read_login,
    read_name,
)
from exchange_notices.faults import quoted, refusal
from exchange_notices.files import checksum

SIGN_IN_LASTS = timedelta(hours=12)


@dataclass(frozen=True)
class _SignIn:
    login: str
    until: datetime


@dataclass
class _Stored:
    """Sign-ins are kept by the checksum of their ticket, so a copy of the file opens none."""

    secret: str = field(default_factory=lambda: secrets.token_urlsafe(32))
    users: dict[str, User] = field(default_factory=dict)
    sign_ins: dict[str, _SignIn] = field(default_factory=dict)

    def user(self, login: str) -> User:
        if user := self.users.get(read_login(login)):
            return user
        raise refusal(f"there is no user {quoted(login)}; see 'notices user list'")

    def sign_out_everywhere(self, login: str) -> None:
        self.sign_ins = {key: one for key, one in self.sign_ins.items() if one.login != login}


class Accounts:
    def __init__(self, root: Path) -> None:
        self._file = PrivateFile(root, "accounts.json")

    @property
    def in_use(self) -> bool:
        """From the first account on. Removing the last one does not open the desk to all."""
        return self._file.exists()

    def secret(self) -> str:
        """The key that signs the desk's cookie."""
        return self._read().secret

    def users(self) -> list[User]:
        return sorted(self._read().users.values(), key=lambda user: user.login)

    def find(self, login: str) -> User | None:
        return self._read().users.get(as_login(login) or "")

    def require(self, login: str) -> User:
        return self._read().user(login)

    def free_login(self, login: str) -> str:
        if self.find(login):
            raise refusal(
                f"the user {quoted(login)} exists already; choose another login, "
                "or remove that user first"
            )
        return read_login(login)

    def add(self, login: str, name: str, role: Role, password: str | None) -> User:
        login = read_login(login)
        hashed = None if password is None else _new_hash(password, login)
        user = User(login, read_name(name), role, hashed)
        with self._changing() as stored:
            stored.users[self.free_login(login)] = user
        return user

    def remove(self, login: str) -> None:
        self.require(login)
        with self._changing() as stored:
            stored.sign_out_everywhere(stored.users.pop(stored.user(login).login).login)

    def set_password(self, login: str, password: str) -> User:
        hashed = _new_hash(password, self.require(login).login)
        with self._changing() as stored:
            user = replace(stored.user(login), password_hash=hashed)
            stored.users[user.login] = user
            stored.sign_out_everywhere(user.login)
        return user

    def sign_in(self, user: User) -> str | None:
        """A ticket for the user's cookie; none if the account changed since it was checked."""
        ticket = secrets.token_urlsafe(32)
        with self._changing() as stored:
            if stored.users.get(user.login) != user:
                return None
            stored.sign_ins[_key(ticket)] = _SignIn(user.login, clock.now() + SIGN_IN_LASTS)
        return ticket

    def signed_in(self, ticket: str) -> User | None:
        stored = self._read()
        found = stored.sign_ins.get(_key(ticket))
        return stored.users.get(found.login) if found else None

    def sign_out(self, ticket: str) -> None:
        with self._changing() as stored:
            stored.sign_ins.pop(_key(ticket), None)

    def _read(self) -> _Stored:
        if (content := self._file.read()) is None:
            return _Stored()
        try:
            users = [User(**one | {"role": Role(one["role"])}) for one in content["users"]]
            sign_ins = {
                key: _SignIn(one["login"], until)
                for key, one in content["sign_ins"].items()
                if (until := datetime.fromisoformat(one["until"])) > clock.now()
            }
            return _Stored(content["secret"], {user.login: user for user in users}, sign_ins)
        except (ValueError, KeyError, TypeError, AttributeError):
            raise self._file.damaged() from None

    @contextmanager
    def _changing(self) -> Iterator[_Stored]:
        with self._file.locked():
            yield (stored := self._read())
            users = [asdict(user) for user in stored.users.values()]
            sign_ins = {
                key: {"login": one.login, "until": one.until.isoformat()}
                for key, one in stored.sign_ins.items()
            }
            self._file.write({"secret": stored.secret, "users": users, "sign_ins": sign_ins})


def is_password_of(user: User | None, password: str) -> bool:
    """Takes as long for a login that does not exist as for one that does."""
    from argon2 import PasswordHasher
    from argon2.exceptions import InvalidHashError, VerificationError

    hashed = user and user.password_hash
    try:
        return PasswordHasher().verify(hashed or _decoy_hash(), password_bytes(password))
    except (VerificationError, InvalidHashError):
        return False


def _new_hash(password: str, login: str) -> str:
    from argon2 import PasswordHasher

    check_new_password(password, login)
    return PasswordHasher().hash(password_bytes(password))


@cache
def _decoy_hash() -> str:
    return _new_hash(secrets.token_urlsafe(32), "")


def _key(ticket: str) -> str:
    return checksum(ticket.encode())
