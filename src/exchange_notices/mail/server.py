"""Handing a message to the mail server, with each failure put into words."""

import os
import smtplib
import socket
import ssl
from collections.abc import Iterator
from contextlib import suppress

from exchange_notices.settings.mail import PASSWORD_VARIABLE, MailSettings

# RFC 5321 has every server take 100 recipients of one message, and some take half of that.
_AT_A_TIME = 50
_TOO_MANY = 452


class ServerError(Exception):
    """Nothing more can be sent for now, to anyone."""


class Server:
    """Connects when it is first used. After one failure it fails at once, for the same reason."""

    def __init__(self, settings: MailSettings) -> None:
        self.settings = settings
        self._connection: smtplib.SMTP | None = None
        self._failure: ServerError | None = None

    def close(self) -> None:
        if connection := self._connection:
            self._connection = None
            with suppress(OSError):  # what was accepted stays accepted
                if not self._failure:
                    connection.putcmd("quit")
            connection.close()

    def send(self, message: bytes, addresses: list[str]) -> Iterator[dict[str, str | None]]:
        """For one group after another: None if the server took the address, or else why not."""
        left = list(addresses)
        while left:
            group, left = left[:_AT_A_TIME], left[_AT_A_TIME:]
            refused = self._send(message, group)
            if len(refused) < len(group):
                again = [address for address, (code, _) in refused.items() if code == _TOO_MANY]
                group, left = [address for address in group if address not in again], again + left
            yield {
                address: f"the server refused it ({_answer(*refused[address])})"
                if address in refused
                else None
                for address in group
            }

    def _send(self, message: bytes, group: list[str]) -> dict[str, tuple[int, bytes | str]]:
        if self._failure:
            raise self._failure
        try:
            connection = self._connection or self._connect()
            return dict(connection.sendmail(self.settings.sender.address, group, message))
        except smtplib.SMTPRecipientsRefused as error:
            # A server that hangs up midway has not been asked about the rest, nor sent any.
            last = list(error.recipients.values())[-1]
            return {address: error.recipients.get(address, last) for address in group}
        except (smtplib.SMTPDataError, smtplib.SMTPSenderRefused) as error:
            # This may be about its size, so the next message is still worth trying.
            return dict.fromkeys(group, (error.smtp_code, error.smtp_error))
        except (OSError, ServerError) as error:
            self._failure = ServerError(self._reason(error))
            self.close()
            raise self._failure from None

    def _connect(self) -> smtplib.SMTP:
        settings, password = self.settings, os.environ.get(PASSWORD_VARIABLE)
        user = settings.user or settings.sender.address
        if settings.user and not password:
            raise ServerError(f"there is no password for {user}; put it in {PASSWORD_VARIABLE}")
        if password and settings.security == "none" and not settings.is_on_this_machine:
            raise ServerError("the password would be sent in the clear; use starttls or tls")
        if password and not (user + password).isascii():
            raise ServerError("the mail user and password can have only ASCII characters")
        place, seconds = (settings.host, settings.server_port), settings.timeout
        if settings.security == "tls":
            context = ssl.create_default_context()
            self._connection = smtplib.SMTP_SSL(*place, timeout=seconds, context=context)
        else:
            self._connection = smtplib.SMTP(*place, timeout=seconds)
        connection = self._connection
        connection.ehlo_or_helo_if_needed()
        if settings.security == "starttls":
            if not connection.has_extn("starttls"):
                raise ServerError("the server does not offer STARTTLS; check 'port' and 'security'")
            connection.starttls(context=ssl.create_default_context())
        if password:
            connection.login(user, password)
        return connection

    def _reason(self, error: Exception) -> str:
        server = f"{self.settings.host}:{self.settings.server_port}"
        match error:
            case ServerError():
                return str(error)
            case ssl.SSLCertVerificationError():
                return (
                    f"the certificate of {server} is not trusted ({error.verify_message}); check "
                    "'host', or name your own authority's certificate in SSL_CERT_FILE"
                )
            case ssl.SSLError():
                return f"{server} made no secure connection; check 'port' and 'security'"
            case smtplib.SMTPAuthenticationError():
                answer = _answer(error.smtp_code, error.smtp_error)
                return (
                    f"{server} refused the sign-in ({answer}); check 'user' and {PASSWORD_VARIABLE}"
                )
            case smtplib.SMTPResponseException():
                return f"{server} refused ({_answer(error.smtp_code, error.smtp_error)})"
            case _ if isinstance(error, TimeoutError) or isinstance(
                error.__context__, TimeoutError
            ):
                return f"{server} did not answer within {self.settings.timeout} s"
            case smtplib.SMTPServerDisconnected():
                return f"{server} broke off the connection"
            case smtplib.SMTPException():
                return f"{server} takes no password ({error}); check 'security' and 'user'"
            case socket.gaierror():
                return f"no server named {self.settings.host} was found; check 'host'"
        return f"{server} cannot be reached ({getattr(error, 'strerror', None) or error})"


def _answer(code: int, text: bytes | str) -> str:
    """A server's own words, short and fit for a terminal."""
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return " ".join("".join(c if c.isprintable() else " " for c in f"{code} {words[:200]}").split())
