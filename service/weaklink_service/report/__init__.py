"""A job's result for people: the report, the diagram, tables for the terminal and for spreadsheets, the home page.

Each function takes the request as it was submitted, and the job's result.
"""

from weaklink_service.report.page import render_diagram, render_report
from weaklink_service.report.policy import HOME_FOLDER, HOME_POLICY, REPORT_POLICY
from weaklink_service.report.sheets import table_csv, table_names, workbook
from weaklink_service.report.terminal import print_result

__all__ = [
    "HOME_FOLDER",
    "HOME_POLICY",
    "REPORT_POLICY",
    "print_result",
    "render_diagram",
    "render_report",
    "table_csv",
    "table_names",
    "workbook",
]
