"""Which rulebook sections a notice cites. None is ever inferred from a neighbouring one."""

from collections.abc import Iterator
from datetime import date

from exchange_notices.calculation.steps import Step
from exchange_notices.events.actions import Distribution, Offering, OrdinaryDividend
from exchange_notices.events.event import Event
from exchange_notices.venues.venue import Venue


def sections_for(
    event: Event, venue: Venue, day: date, steps: list[Step], gross_return: bool
) -> tuple[str, ...] | None:
    """The sections in force on the notice's date, or None if any of them is not known."""
    if event.rules:
        return event.rules
    if open_topics(event, venue, day, steps, gross_return):
        return None
    return known_sections(event, venue, day, steps, gross_return)


def known_sections(
    event: Event, venue: Venue, day: date, steps: list[Step], gross_return: bool
) -> tuple[str, ...]:
    sections = [_section(venue, day, topics) for topics in _topics(event, steps, gross_return)]
    if event.suspended and any(isinstance(action, Offering) for action in event.actions):
        sections += filter(None, [venue.section_on(day, "suspended_offering")])
    return tuple(dict.fromkeys(filter(None, sections)))


def open_topics(
    event: Event, venue: Venue, day: date, steps: list[Step], gross_return: bool
) -> tuple[str, ...]:
    needed = _topics(event, steps, gross_return)
    return tuple(dict.fromkeys(topics[0] for topics in needed if not _section(venue, day, topics)))


def _section(venue: Venue, day: date, topics: tuple[str, ...]) -> str:
    return next(filter(None, (venue.section_on(day, topic) for topic in (*topics, "any"))), "")


def _topics(event: Event, steps: list[Step], gross_return: bool) -> Iterator[tuple[str, ...]]:
    """For each thing that needs a section, the topics that can give it, the closest first."""
    kinds = {action.kind for action in event.actions}
    for step in steps:
        action = step.action
        reduces = gross_return and bool(step.effect.dividends)
        if isinstance(action, OrdinaryDividend):
            if step.factor:
                yield ("fully_adjusted_dividend",)
            elif kinds == {action.kind} and not reduces:
                yield (action.kind,)
        elif isinstance(action, Distribution) and action.fully_adjusted and step.factor:
            yield ("fully_adjusted_dividend",)
        elif step.names_basket:
            continue
        elif action.kind == "reverse_split" and "rights_issue" in kinds:
            yield "reverse_split_with_rights_issue", action.kind
        elif step.factor or not (reduces and step.effect.only_dividends):
            yield (action.kind,)
        if reduces:
            yield ("gross_return_reduction",)
