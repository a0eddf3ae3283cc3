"""The HTTP API. Its process only moves bytes: whatever takes CPU goes to a side process or to a worker."""
