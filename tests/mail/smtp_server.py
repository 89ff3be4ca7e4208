"""A real SMTP server on loopback, which can be told to misbehave."""

import asyncio
import email.policy
import socket
import threading
from collections import Counter

from aiosmtpd.controller import Controller

from tests.support import write

MEMBERS = ["a@member.example", "b@member.example", "c@member.example"]


def parsed(content):
    return email.message_from_bytes(content, policy=email.policy.default)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class MailServer:
    """It has a port from the start, but listens only once it is started."""

    def __init__(self):
        self.port, self.controller = free_port(), None
        self.envelopes, self.refusals, self.answer = [], {}, "250 OK"
        self.most_recipients = 100
        # It holds back its answer to the message with this index until it is released.
        self.stalls_at, self.stalled, self.released = None, threading.Event(), threading.Event()

    def start(self, **options):
        self.controller = Controller(self, "127.0.0.1", self.port, ready_timeout=30, **options)
        self.controller.start()
        return self

    def stop(self):
        self.released.set()
        if self.controller:
            self.controller.stop()

    def configure(self, to=MEMBERS, more="", **keys):
        keys = {"host": "127.0.0.1", "port": self.port, "security": "none"} | keys
        keys = {"from": "Desk <desk@exchange.example>", "to": f"[{', '.join(to)}]"} | keys
        write("settings.yaml", more + "mail:\n" + "".join(f"  {k}: {v}\n" for k, v in keys.items()))

    @property
    def messages(self):
        return [parsed(envelope.content) for envelope in self.envelopes]

    @property
    def received(self):
        """How many messages each address got."""
        return Counter(address for envelope in self.envelopes for address in envelope.rcpt_tos)

    async def handle_RCPT(self, server, session, envelope, address, options):
        if len(envelope.rcpt_tos) >= self.most_recipients:
            return "452 Too many recipients"
        if address in self.refusals:
            return self.refusals[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        stalls = len(self.envelopes) == self.stalls_at
        if self.answer.startswith("250"):
            self.envelopes.append(envelope)
        if stalls:
            self.stalled.set()
            await asyncio.to_thread(self.released.wait, 120)
        return self.answer
