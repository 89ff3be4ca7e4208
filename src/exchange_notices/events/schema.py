"""The event file's JSON Schema, for editors that complete and check as one types."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from exchange_notices.events.event import Event
from exchange_notices.reading.model import shapes


class _WithoutDefaults(GenerateJsonSchema):
    def default_schema(self, schema: Any) -> dict[str, Any]:
        return self.generate_inner(schema["schema"])


def event_schema() -> dict[str, Any]:
    schema = Event.model_json_schema(schema_generator=_WithoutDefaults)
    for key, shape in shapes(Event).items():
        if shape.many:  # one value may stand for a list of one
            listed = schema["properties"][key]
            about = {name: listed.pop(name) for name in ("title", "description") if name in listed}
            schema["properties"][key] = about | {"anyOf": [listed, listed["items"]]}
    return {"$schema": _WithoutDefaults.schema_dialect, **schema}
