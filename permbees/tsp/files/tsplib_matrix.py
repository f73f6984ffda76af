"""The nine layouts of a TSPLIB EDGE_WEIGHT_SECTION."""

import numpy as np

from permbees.core.arrays import Floats
from permbees.tables.document import quoted
from permbees.tsp.files.tsplib_layout import TsplibFile
from permbees.tsp.model.validation import LARGEST_MAGNITUDE

# A triangle read by columns is the opposite triangle read by rows.
UPPER_BY_ROWS = ("UPPER_ROW", "UPPER_DIAG_ROW", "LOWER_COL", "LOWER_DIAG_COL")
LOWER_BY_ROWS = ("LOWER_ROW", "LOWER_DIAG_ROW", "UPPER_COL", "UPPER_DIAG_COL")


def read_matrix(
    file: TsplibFile, size: int, directed: bool, may_repeat_size: bool = False
) -> Floats:
    layout = file.entry("EDGE_WEIGHT_FORMAT").word
    if layout not in ("FULL_MATRIX", *UPPER_BY_ROWS, *LOWER_BY_ROWS):
        cause = f"EDGE_WEIGHT_FORMAT {quoted(layout)} is not a matrix layout"
        raise file.error("EDGE_WEIGHT_FORMAT", cause)
    if directed and layout != "FULL_MATRIX":
        raise file.error(
            "EDGE_WEIGHT_FORMAT", f"an ATSP or a SOP needs a FULL_MATRIX, not {layout}"
        )
    weights = _read_weights(file, size, layout, may_repeat_size)
    if layout == "FULL_MATRIX":
        matrix = weights.reshape(size, size)
        if not directed:
            _check_symmetry(file, matrix)
        return matrix
    triangle = np.tri(size, k=0 if "DIAG" in layout else -1, dtype=bool)
    if layout in UPPER_BY_ROWS:
        triangle = triangle.T
    matrix = np.zeros((size, size))
    matrix[triangle] = weights
    matrix.T[triangle] = weights
    return matrix


def _read_weights(file: TsplibFile, size: int, layout: str, may_repeat_size: bool) -> Floats:
    section = file.section("EDGE_WEIGHT_SECTION")
    weights = section.numbers()
    if layout == "FULL_MATRIX":
        expected = size * size
    else:
        expected = size * (size + 1 if "DIAG" in layout else size - 1) // 2
    if may_repeat_size and len(weights) > 1 and weights[0] == size:  # the diagonal there is 0
        weights = weights[1:]
    if len(weights) != expected:
        cause = f"{layout} with DIMENSION {size} needs {expected} weights, found {len(weights)}"
        raise section.error_at(expected, cause)
    unusable = np.flatnonzero(~(weights >= -LARGEST_MAGNITUDE))
    if len(unusable):
        raise section.error_at(int(unusable[0]), f"a weight cannot be {weights[unusable[0]]}")
    return weights


def _check_symmetry(file: TsplibFile, matrix: Floats) -> None:
    differs = matrix != matrix.T
    if differs.any():
        index = int(differs.argmax())
        row, column = divmod(index, len(matrix))
        cause = (
            f"the weight from {row + 1} to {column + 1} differs from the way back; "
            "an asymmetric matrix needs TYPE: ATSP"
        )
        raise file.section("EDGE_WEIGHT_SECTION").error_at(index, cause)
