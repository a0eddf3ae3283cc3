"""The job store, the workers that drain it, and the supervisor that keeps them running."""
