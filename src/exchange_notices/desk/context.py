"""What the desk's views share."""

from dataclasses import dataclass, field

from flask import current_app

from exchange_notices.desk.event_files import EventFiles
from exchange_notices.desk.shown_reviews import ShownReviews
from exchange_notices.venues.loading import venue_names
from exchange_notices.venues.templates import Templates
from exchange_notices.workspace import Workspace


@dataclass
class Desk:
    workspace: Workspace
    files: EventFiles
    reviews: ShownReviews = field(default_factory=ShownReviews)

    def venues(self) -> list[str]:
        return venue_names(Templates.of(self.workspace))


def desk() -> Desk:
    found: Desk = current_app.extensions["desk"]
    return found
