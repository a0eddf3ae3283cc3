"""Dynamic fault trees: spares, ordering and dependencies."""
