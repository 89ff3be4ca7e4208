"""What the desk's views share."""

from dataclasses import dataclass, field

from flask import current_app

from exchange_notices import Review
from exchange_notices.desk.event_files import EventFiles
from exchange_notices.venues.loading import venue_names
from exchange_notices.venues.templates import Templates
from exchange_notices.workspace import Workspace


@dataclass
class Desk:
    workspace: Workspace
    files: EventFiles
    token: str
    # The latest review of each event, so that the PDF that was shown is the one that is issued.
    reviews: dict[str, Review] = field(default_factory=dict)

    def venues(self) -> list[str]:
        return venue_names(Templates.of(self.workspace))


def desk() -> Desk:
    found: Desk = current_app.extensions["desk"]
    return found
