"""Exact reliability analysis of GO charts and fault trees."""
