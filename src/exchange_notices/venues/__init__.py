"""A venue's rules as values, the folders that they come from, and trading calendars."""
