"""From an event's terms and a venue's rules to figures. Pure, and exact until a rule rounds."""
