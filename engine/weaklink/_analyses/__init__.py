"""The analyses that a request may ask for, one a module."""
