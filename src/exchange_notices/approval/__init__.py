"""A second person's approval: what waits for it, and who did what to an event."""
