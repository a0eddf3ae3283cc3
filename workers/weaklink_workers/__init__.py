"""The job store, the queue worker and the supervisor."""
