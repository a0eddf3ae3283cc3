"""Estimates: how they are written, what an estimator returns, and how they become chances."""
