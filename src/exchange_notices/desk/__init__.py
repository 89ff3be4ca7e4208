"""The browser application, on the same files and the same API as the command line."""
