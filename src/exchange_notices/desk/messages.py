"""Faults in the words of the form rather than of the file."""

import re
from collections.abc import Iterable
from pathlib import PurePath

from exchange_notices.events.actions import KINDS, kind_label
from exchange_notices.events.event import Event
from exchange_notices.faults import Fault
from exchange_notices.reading.model import shapes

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


def _instruction(found: re.Match[str]) -> str:
    """`'stage: confirmed'` becomes Stage “Confirmed”."""
    if found[1] not in _LABELS:
        return found[0]
    value = found[2] and (kind_label(found[2]) if found[1] in ("stage", "kind") else found[2])
    return f"{_LABELS[found[1]]} “{value}”" if value else f"“{_LABELS[found[1]]}”"


def in_plain_words(faults: Iterable[Fault]) -> list[dict[str, object]]:
    plain: list[dict[str, object]] = []
    for fault in faults:
        text = re.sub(r"^[a-z_.]+: ", "", fault.message) if fault.key else fault.message
        text = re.sub(r" \('notices calc'.*\)", "", text)
        text = re.sub(
            r"(?:(?<=add )|(?<=use )|(?<=remove )|(?<=with ))'([a-z_.]+)(?:: ([^']+))?'",
            _instruction,
            text,
        )
        text = re.sub(r"^'([a-z_.]+)'()(?= is missing)", _instruction, text)
        text = re.sub(r"^[a-z_]+(?= is open)|^expect\.[a-z_]+", "this", text)
        text = re.sub(r"\b[a-z]+(_[a-z]+)+\b(?!')", lambda word: word[0].replace("_", " "), text)
        text = text[:1].upper() + text[1:] + "."
        if fault.file and (not fault.key or not fault.file.lower().endswith((".yaml", ".yml"))):
            text = f"{PurePath(fault.file).name}, line {fault.line}: {text}"
        about = _LABELS.get(fault.key) or _LABELS.get(fault.key.rpartition(".")[2], "")
        plain.append({"key": fault.key, "about": about, "text": text, "warning": fault.warning})
    return plain
