"""The company's own announcement, and whether it states the terms that were typed."""
