"""The built-in operators, gates, estimators and optimisers, as ordinary plugins."""
