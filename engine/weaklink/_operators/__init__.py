"""The interface of an operator plugin, and the tabulation of its rule."""
