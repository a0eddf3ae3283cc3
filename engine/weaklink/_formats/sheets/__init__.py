"""Spreadsheets: node tables and failure logs, as CSV or xlsx."""
