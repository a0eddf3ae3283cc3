"""A job's result for people: the report, the diagram, tables for the terminal and for spreadsheets, the home page.

Each function takes the request as it was submitted, and the job's result.
"""

from weaklink_service.report.sheets import table_csv, table_names, workbook
from weaklink_service.report.terminal import print_result

__all__ = ["print_result", "table_csv", "table_names", "workbook"]
