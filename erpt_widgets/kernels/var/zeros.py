"""Random rotations that meet zero restrictions, tried against signs."""

import math

import numpy as np

from erpt_widgets.kernels.jit import kernel


@kernel
def _append(basis: np.ndarray, size: int) -> float:
    """Make basis[size] a unit vector at right angles to those before. Returns the length left."""
    n, length = basis.shape[1], 0.0
    for _ in range(2):  # the second pass removes the first one's rounding
        for b in range(size):
            along = 0.0
            for i in range(n):
                along += basis[b, i] * basis[size, i]
            for i in range(n):
                basis[size, i] -= along * basis[b, i]
    for i in range(n):
        length += basis[size, i] ** 2
    length = math.sqrt(length)
    for i in range(n):
        basis[size, i] /= length
    return length


@kernel
def _orient(
    signs: np.ndarray, start: int, stop: int, basis: np.ndarray, drawn: int, j: int
) -> bool:
    """If basis[drawn] or its opposite has the signs in these rows, make that one shock j."""
    up, down = True, True
    for row in range(start, stop):
        response = 0.0
        for i in range(basis.shape[1]):
            response += signs[row, i] * basis[drawn, i]
        up, down = up and response > 0, down and response < 0
        if not (up or down):
            return False
    for i in range(basis.shape[1]):
        basis[j, i] = basis[drawn, i] if up else -basis[drawn, i]
    return True


@kernel
def rotate(
    zeros: np.ndarray,
    zero_ends: np.ndarray,
    signs: np.ndarray,
    sign_ends: np.ndarray,
    tries: int,
    branches: int,
    rng: np.random.Generator,
    found: np.ndarray,
    volumes: np.ndarray,
    passed: np.ndarray,
) -> None:
    """For each VAR, try so many rotations, and keep a random one of those with every sign.

    Each first shock that passes is the start of `branches` of them.
    Shock j's direction must be at right angles to zeros[var, zero_ends[j]:zero_ends[j + 1]], and
    its products with the like rows of `signs` all of one sign. Fills found[var, shock, n];
    volumes[var], the log volume of the zero rows apart from earlier shocks; and passed[var, shock],
    how many rotations got past each shock.
    """
    shocks, n = found.shape[1], found.shape[2]
    basis, first = np.empty((n, n)), np.empty((n, n))
    for var in range(len(found)):
        # Most rotations fail at the first shock, whose possible directions never change.
        start, free = 0.0, zero_ends[1]
        for row in range(n):
            for i in range(n):
                first[row, i] = zeros[var, row, i] if row < free else rng.standard_normal()
            start += np.log(_append(first, row)) * (row < free)
        for _ in range(tries // branches):
            for i in range(n):
                basis[0, i] = 0.0
            for row in range(free, n):
                weight = rng.standard_normal()
                for i in range(n):
                    basis[0, i] += weight * first[row, i]
            if not _orient(signs[var], 0, sign_ends[1], basis, 0, 0):
                continue
            _append(basis, 0)
            for _ in range(branches):
                volume, j = start, 1
                passed[var, 0] += 1
                while j < shocks:
                    size = j
                    for row in range(zero_ends[j], zero_ends[j + 1]):
                        for i in range(n):
                            basis[size, i] = zeros[var, row, i]
                        volume += np.log(_append(basis, size))
                        size += 1
                    for i in range(n):
                        basis[size, i] = rng.standard_normal()
                    _append(basis, size)
                    if not _orient(signs[var], sign_ends[j], sign_ends[j + 1], basis, size, j):
                        break
                    passed[var, j] += 1
                    j += 1
                if j == shocks and rng.random() * passed[var, j - 1] < 1:
                    volumes[var] = volume
                    for b in range(shocks):
                        for i in range(n):
                            found[var, b, i] = basis[b, i]
