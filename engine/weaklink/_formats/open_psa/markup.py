"""XML to write: elements, and names and text that the format allows."""

import re
import unicodedata
from xml.etree.ElementTree import Element, SubElement

_LONGEST_NAME = 200
# Letters that every edition of XML allows in a name: Latin, Greek, Cyrillic, kana, Chinese and Korean.
_OUTSIDE_NAMES = re.compile("[^A-Za-z0-9_À-ÖØ-öø-ıΑ-ΡΣ-ώА-яぁ-ゔァ-ヺ一-龥가-힣-]+|--+|-$")
_OUTSIDE_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def element(tag: str, /, *children: Element | float, **attributes: str) -> Element:
    """Make an element. A child that is a number becomes a <float>."""
    made = Element(tag, attributes)
    made.extend(
        child if isinstance(child, Element) else Element("float", value=repr(float(child))) for child in children
    )
    return made


def definition(tag: str, name: str, label: str, notes: dict[str, str], *body: Element | float) -> Element:
    made = Element(tag, name=name)
    if label := _text(label):
        SubElement(made, "label").text = label
    if entries := [element("attribute", name=key, value=_text(value)) for key, value in notes.items() if _text(value)]:
        made.append(element("attributes", *entries))
    made.extend(element("", *body))
    return made


def identifier(name: str) -> str:
    fitted = _OUTSIDE_NAMES.sub("_", unicodedata.normalize("NFC", name)[:_LONGEST_NAME])
    return fitted if fitted[:1].isalpha() or fitted.startswith("_") else f"_{fitted}"


def _text(text: str) -> str:
    return " ".join(_OUTSIDE_XML.sub(" ", text).split())
