"""A model: its schema, its checks, and the frozen form that analyses read."""
