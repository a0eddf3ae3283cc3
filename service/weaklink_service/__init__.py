"""The HTTP API, the report pages and the command line."""
