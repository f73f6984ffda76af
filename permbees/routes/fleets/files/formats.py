"""The public files that hold a fleet, and the evidence for each."""

from permbees.reading.formats import Evidence, Format, InputFile
from permbees.routes.files.formats import is_vrplib
from permbees.routes.fleets.files.solomon import LI_AND_LIM, SOLOMON, read_solomon
from permbees.routes.fleets.files.vrplib import read_vrplib


def _has_solomon_layout(file: InputFile) -> bool:
    return bool(SOLOMON.match(file.document.text) or LI_AND_LIM.match(file.document.text))


FORMATS = (
    Format("vrplib", Evidence.KEYWORD, is_vrplib, read_vrplib),
    Format("solomon", Evidence.KEYWORD, _has_solomon_layout, read_solomon),
)
