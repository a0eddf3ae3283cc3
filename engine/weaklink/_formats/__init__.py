"""Models to and from other formats: JSON bytes, Open-PSA, Galileo and spreadsheets."""

from weaklink._formats.exporting import EXPORT_FORMATS, export_model
from weaklink._formats.importing import IMPORT_FORMATS, import_model
from weaklink._formats.json_text import read_json
from weaklink._formats.outcome import NO_MISSION_TIME, Exported, Imported

__all__ = [
    "EXPORT_FORMATS",
    "IMPORT_FORMATS",
    "NO_MISSION_TIME",
    "Exported",
    "Imported",
    "export_model",
    "import_model",
    "read_json",
]
