"""Content-Security-Policies: should escaping ever fail, a browser still runs and fetches nothing of a user's."""

import base64
import hashlib
from pathlib import Path

TEMPLATES = Path(__file__).parent / "templates"
HOME_FOLDER = Path(__file__).parent / "home"

STYLE = (TEMPLATES / "report.css").read_text("utf-8")
_STYLE_HASH = f"'sha256-{base64.b64encode(hashlib.sha256(STYLE.encode()).digest()).decode()}'"
_NOTHING = "default-src 'none'; base-uri 'none'; form-action 'none'"

POLICY_IN_THE_PAGE = f"{_NOTHING}; style-src {_STYLE_HASH}; img-src data:"
"""It goes wherever the report is saved or sent. `frame-ancestors` is valid only in a header."""

REPORT_POLICY = f"{POLICY_IN_THE_PAGE}; frame-ancestors 'self'"

# The home page shows a report from a blob, which inherits this policy. So the report's style is allowed here too.
HOME_POLICY = (
    f"{_NOTHING}; script-src 'self'; style-src 'self' {_STYLE_HASH}; img-src 'self' data:; connect-src 'self'; "
    "frame-src blob:; frame-ancestors 'self'"
)
