"""Faults in the words of the form rather than of the file."""

import re
from collections.abc import Iterable
from pathlib import PurePath

from exchange_notices.events.actions import KINDS, kind_label
from exchange_notices.events.event import Event
from exchange_notices.faults import Fault
from exchange_notices.reading.model import shapes
from exchange_notices.workspace import EVENT_SUFFIXES

_LABELS = {
    **{
        key: shape.label
        for model in (*KINDS.values(), Event)
        for key, shape in shapes(model).items()
    },
    **{
        f"{key}.{inner}": field.label
        for key, shape in shapes(Event).items()
        for model in shape.models[:1]
        for inner, field in shapes(model).items()
    },
}


_KEY = r"'([a-z_.]+)(?:: ([^']+))?'"
_NOT_FOR_THE_FORM = re.compile(r" \('notices calc'.*\)")
_INSTRUCTION = re.compile(rf"(?:(?<=add )|(?<=use )|(?<=remove )|(?<=with )|(?<=or )|^){_KEY}")
_OWN_KEY = re.compile(r"^[a-z_]+(?= is open)|^expect\.[a-z_]+")
_QUOTED_OR_KEY = re.compile(r"'[^']*'|“[^”]*”|\b[a-z]+(?:_[a-z]+)+\b")


def _instruction(found: re.Match[str]) -> str:
    """`'stage: confirmed'` becomes Stage “Confirmed”."""
    if found[1] not in _LABELS:
        return found[0]
    value = found[2] and (kind_label(found[2]) if found[1] in ("stage", "kind") else found[2])
    return f"{_LABELS[found[1]]} “{value}”" if value else f"“{_LABELS[found[1]]}”"


def _sentence(fault: Fault) -> str:
    text = fault.message
    if fault.key:
        text = _NOT_FOR_THE_FORM.sub("", re.sub(r"^[a-z_.]+: ", "", text))
        if not re.match(r"'[^']*' is not a key", text):  # that is mended in the file's own words
            text = _OWN_KEY.sub("this", _INSTRUCTION.sub(_instruction, text))
            text = _QUOTED_OR_KEY.sub(lambda found: _LABELS.get(found[0], found[0]), text)
    text = f"{text[:1].upper()}{text[1:]}."
    if fault.file and not (fault.key and fault.file.lower().endswith(EVENT_SUFFIXES)):
        return f"{PurePath(fault.file).name}, line {fault.line}: {text}"
    return text


def _label(key: str) -> str:
    key = re.sub(r"\.\d+", "", key)
    return _LABELS.get(key) or _LABELS.get(key.removeprefix("actions."), "")


def in_plain_words(faults: Iterable[Fault]) -> list[dict[str, object]]:
    return [
        {"key": f.key, "about": _label(f.key), "text": _sentence(f), "warning": f.warning}
        for f in faults
    ]
