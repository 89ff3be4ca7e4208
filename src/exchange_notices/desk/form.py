"""The editor's form. Its fields come from the event's models, and its values from the file."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from werkzeug.datastructures import MultiDict

from exchange_notices.events.actions import KINDS, kind_label
from exchange_notices.events.event import OPEN_IF_LEFT_OUT, Event
from exchange_notices.reading.model import OPEN, Model, Shape, kinds_of, shapes
from exchange_notices.reading.text import as_key, means_open, split_list, tidy
from exchange_notices.reading.yaml_nodes import Tree

Values = dict[str, Tree]

# The first section is always open. Keys that no section names go into the last.
_SECTIONS = {
    "The event": "venue stage company currency products announced ex_date cum_price",
    "Actions": "actions",
    "Meeting and suspension": "meeting suspended suspension_reason",
    "Series and prices": "series contract_sizes strikes future_prices",
    "Number, rulebook and check": "rules number date expect",
    "Correction": "corrects",
    "Remarks and own wording": "remarks text",
    "Other settings": "",
}


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    hint: str
    widget: str  # line, text, select or boxes
    value: str
    choices: dict[str, str]
    is_open_when_empty: bool


@dataclass(frozen=True)
class Group:
    """Fields under a heading. `adds` has the choices of a list to which groups can be added."""

    key: str
    label: str
    hint: str
    members: "list[Field | Group]"
    adds: dict[str, str] | None = None
    has_values: bool = False


def form_of(values: Values, venues: list[str]) -> list[Group]:
    members = {member.key: member for member in _members(Event, values, "", venues)}
    sections = []
    for label, keys in _SECTIONS.items():
        chosen = keys.split() or list(members)
        has_values = any(key in values for key in chosen)
        sections.append(
            Group("", label, "", [members.pop(key) for key in chosen], None, has_values)
        )
    return sections


def _members(
    model: type[Model], values: Values, prefix: str, venues: list[str]
) -> Iterator[Field | Group]:
    # Every action has `called`, which matters less than its own terms.
    for name, shape in sorted(shapes(model).items(), key=lambda item: item[0] == "called"):
        key, value, hint = prefix + name, values.get(name), shape.field.description or ""
        if not shape.models:
            choices = _choices(model, shape, venues)
            if name != "kind" or len(choices) > 1:
                yield _field(key, shape, value, choices)
        elif not shape.many:
            inner = _members(shape.models[0], _mapping(value), f"{key}.", venues)
            yield Group(key, shape.label, hint, list(inner))
        else:
            groups: list[Field | Group] = []
            for index, item in enumerate(map(_mapping, items_of(value))):
                item_model = _model_of(shape, item)
                inner = (
                    _members(item_model, item, f"{key}.{index}.", venues)
                    if item_model
                    else iter(())
                )
                label = kind_label(as_key(str(item.get("kind", "contact"))))
                groups.append(Group(f"{key}.{index}", f"{index + 1}. {label}", "", list(inner)))
            adds = {kind: kind_label(kind) for option in shape.models for kind in kinds_of(option)}
            yield Group(key, shape.label, hint, groups, adds)


def _choices(model: type[Model], shape: Shape, venues: list[str]) -> dict[str, str]:
    if shape.reads is None:
        return {kind: kind_label(kind) for kind in kinds_of(model)}
    if shape.reads.kind == "flag":
        return {"true": "Yes", "false": "No"}
    names = venues if shape.reads.kind == "venue" else shape.reads.choices
    return {name: kind_label(name) for name in names}


def _field(key: str, shape: Shape, value: Tree | None, choices: dict[str, str]) -> Field:
    text = _as_shown(shape, value)
    widget = "text" if shape.reads and shape.reads.kind == "markdown" else "line"
    if choices:
        widget = "boxes" if shape.many else "select"
        blank = {} if shape.many or (shape.field.is_required() and text) else {"": "–"}
        # A value that is no choice stays in view, with its fault beside it.
        odd = {
            part: part
            for part in (split_list(text) if shape.many else [text])
            if part not in choices
        }
        choices = odd | blank | choices
    hint = shape.field.description or ""
    if shape.reads and shape.reads.kind == "date" and not hint:
        hint = "Such as 2030-05-09 or 9 May 2030."
    return Field(key, shape.label, hint, widget, text, choices, _is_needed(shape))


def _is_needed(shape: Shape) -> bool:
    """Left out, such a term is open; any other is simply not mentioned."""
    return shape.field.default is OPEN or shape.name in OPEN_IF_LEFT_OUT


def _as_shown(shape: Shape, value: Tree | None) -> str:
    if value is None or isinstance(value, dict):
        return ""
    kind = shape.reads.kind if shape.reads else "choice"
    if kind == "markdown":
        return "\n\n".join(str(item).strip() for item in items_of(value))
    parts = split_list(value) if shape.many and isinstance(value, str) else items_of(value) or [""]
    texts = [" ".join(str(part).split()) for part in parts]
    if shape.reads and shape.reads.when_open == "open" and (not texts[0] or means_open(texts[0])):
        return "" if _is_needed(shape) else OPEN.value
    if kind in ("choice", "flag", "venue"):
        with suppress(ValueError):
            texts = [
                str(shape.reads.read(t, {}) if shape.reads else as_key(t)).lower() for t in texts
            ]
    return ", ".join(texts)


def items_of(value: Tree | None) -> list[Tree]:
    return list(value) if isinstance(value, list) else [value] if value else []


def _mapping(value: Tree | None) -> Values:
    return value if isinstance(value, dict) else {}


def _model_of(shape: Shape, item: Values) -> type[Model] | None:
    return shape.models[0] if len(shape.models) == 1 else KINDS.get(as_key(str(item.get("kind"))))


def filled_in(
    values: Values, form: "MultiDict[str, str]", model: type[Model] = Event, prefix: str = ""
) -> Values:
    """The file's values with what was changed in the form. The rest stays exactly as it is."""
    result = dict(values)
    for name, shape in shapes(model).items():
        key, old = prefix + name, values.get(name)
        new: Tree | None
        if not shape.models:
            new = _typed(shape, old, form.getlist(key))
        elif not shape.many:
            inner = filled_in(_mapping(old), form, shape.models[0], f"{key}.")
            new = (
                old
                if inner == _mapping(old)
                else inner or ({} if shape.field.is_required() else None)
            )
        else:
            items = [
                filled_in(item, form, item_model, f"{key}.{index}.")
                if isinstance(item, dict) and (item_model := _model_of(shape, item))
                else item
                for index, item in enumerate(items_of(old))
            ]
            new = old if items == items_of(old) else items
        if new is None:
            result.pop(name, None)
        else:
            result[name] = new
    return result


def _typed(shape: Shape, old: Tree | None, given: list[str]) -> Tree | None:
    text, shown = tidy(", ".join(filter(None, given))).strip(), _as_shown(shape, old)
    is_boxes = bool(shape.many and shape.reads and shape.reads.choices)
    if not given or text == shown or (is_boxes and set(split_list(text)) == set(split_list(shown))):
        return old
    if not text:
        return OPEN.value if _is_needed(shape) else None
    if shape.many and shape.reads and shape.reads.kind != "markdown":
        parts: list[Tree] = [*split_list(text)]
        return parts[0] if len(parts) == 1 and not isinstance(old, list) else parts
    return text


def restructured(values: Values, command: str, form: "MultiDict[str, str]") -> Values:
    """Carry out `add actions`, `remove actions.1` or `raise actions.1`."""
    verb, _, key = command.partition(" ")
    name, _, place = key.partition(".")
    if not ((shape := shapes(Event).get(name)) and shape.models and shape.many):
        return values
    items = items_of(values.get(name))
    index = int(place) if place in map(str, range(len(items))) else None
    if verb == "add" and (kind := form.get(f"new-{name}", "")) in KINDS:
        needed = (key for key, term in shapes(KINDS[kind]).items() if _is_needed(term))
        items.append({"kind": kind, **dict.fromkeys(needed, OPEN.value)})
    elif verb == "add" and len(shape.models) == 1:
        items.append({next(iter(shapes(shape.models[0]))): ""})
    elif verb == "remove" and index is not None:
        del items[index]
    elif verb == "raise" and index:
        items.insert(index - 1, items.pop(index))
    return {key: value for key, value in (values | {name: items}).items() if value != []}
