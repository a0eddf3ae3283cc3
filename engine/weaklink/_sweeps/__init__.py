"""Evaluates a system over many times, samples or alpha-cuts."""
