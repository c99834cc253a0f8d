"""The product of many polynomials, and what each factor sees of all the others, in linear time."""

import numpy as np
from numpy.lib.stride_tricks import as_strided

from csis_tui.engine.kit.logspace import padded
from csis_tui.engine.kit.model import Floats

_NEGLIGIBLE = 1e-24


class ProductTree:
    """Multiplies rows of coefficients in pairs, keeping `width` terms. Scale is not kept."""

    def __init__(self, rows: Floats, width: int) -> None:
        self._count, self._leaf_width = rows.shape
        self._levels: list[Floats] = []
        rows = _trimmed(rows)
        while len(rows) > 1:
            if len(rows) % 2:
                rows = np.vstack([rows, np.eye(1, rows.shape[1])])
            self._levels.append(rows)
            rows = _trimmed(_convolve(rows[0::2], rows[1::2], width))
        self.product: Floats = rows[0]

    def surroundings(self, weights: Floats) -> Floats:
        """[j, e]: sum over d of weights[d + e] x the coefficient d of the product without row j.

        There is one more column than the rows have, and each row has a scale of its own.
        """
        seen = weights[np.newaxis]
        for rows in reversed(self._levels):
            pairs, width = len(rows) // 2, rows.shape[1]
            windows = _windows(padded(seen[:pairs], 2 * width), width)
            siblings = rows.reshape(pairs, 2, width)[:, ::-1]
            seen = _scaled(np.einsum("pec,psc->pse", windows, siblings).reshape(2 * pairs, -1))
        return padded(seen[: self._count], self._leaf_width + 1)


def _windows(rows: Floats, width: int) -> Floats:
    shape = (len(rows), rows.shape[1] - width + 1, width)
    return as_strided(rows, shape, (*rows.strides, rows.strides[1]), writeable=False)


def _convolve(first: Floats, second: Floats, most: int) -> Floats:
    width = first.shape[1]
    line = np.zeros((len(first), width - 1 + min(2 * width - 1, most)))
    line[:, width - 1 : 2 * width - 1] = first
    product: Floats = np.einsum("pdc,pc->pd", _windows(line, width), second[:, ::-1].copy())
    return product


def _scaled(rows: Floats) -> Floats:
    scaled: Floats = rows / np.maximum(rows.max(axis=1, keepdims=True), 1e-300)
    return scaled


def _trimmed(rows: Floats) -> Floats:
    rows = _scaled(rows)
    return rows[:, : int(np.flatnonzero(rows.max(axis=0) > _NEGLIGIBLE).max(initial=0)) + 1]
