"""Small dense linear algebra. `np.linalg` inside a kernel triples the time to compile it."""

import numpy as np

from .jit import kernel

# A pivot this small beside its diagonal entry is rounding error: the matrix is singular.
SINGULAR = 1e-14


@kernel
def cholesky(a: np.ndarray) -> bool:
    """Overwrite the lower triangle of `a` with its Cholesky factor. False if there is none."""
    for i in range(a.shape[0]):
        for j in range(i + 1):
            total = a[i, j]
            for k in range(j):
                total -= a[i, k] * a[j, k]
            if j < i:
                a[i, j] = total / a[j, j]
            elif total > SINGULAR * a[i, i]:
                a[i, i] = np.sqrt(total)
            else:
                return False
    return True


@kernel
def solve(a: np.ndarray, b: np.ndarray) -> bool:
    """Overwrite b with a⁻¹b, for a positive definite `a` given by its lower triangle."""
    if not cholesky(a):
        return False
    for i in range(len(b)):
        for k in range(i):
            b[i] -= a[i, k] * b[k]
        b[i] /= a[i, i]
    for i in range(len(b) - 1, -1, -1):
        b[i] /= a[i, i]
        for k in range(i):
            b[k] -= a[i, k] * b[i]
    return True


@kernel
def sweep(a: np.ndarray, k: int) -> bool:
    """Gauss-Jordan elimination of the first k columns, which must have positive pivots.

    [[A, B], [C, D]] becomes [[A⁻¹, A⁻¹B], [−CA⁻¹, D − CA⁻¹B]]: for cross-products, the
    regression on the first k columns and what it leaves.
    """
    diagonal = np.empty(k)
    for j in range(k):
        diagonal[j] = a[j, j]
    row = np.empty(a.shape[1])
    for j in range(k):
        pivot = a[j, j]
        if not pivot > SINGULAR * diagonal[j]:
            return False
        a[j, j] = 1.0
        for c in range(len(row)):
            a[j, c] = row[c] = a[j, c] / pivot
        for i in range(a.shape[0]):
            if i != j:
                factor, a[i, j] = a[i, j], 0.0
                for c in range(len(row)):
                    a[i, c] -= factor * row[c]
    return True


@kernel
def assign(target: np.ndarray, source: np.ndarray) -> None:
    """target[:] = source for matrices. The slice assignment takes seconds to compile."""
    for i in range(target.shape[0]):
        for j in range(target.shape[1]):
            target[i, j] = source[i, j]


@kernel
def dot(a: np.ndarray, b: np.ndarray) -> float:
    total = 0.0
    for t in range(a.shape[0]):
        total += a[t] * b[t]
    return total


@kernel
def dots(x: np.ndarray, z: np.ndarray, rows: int, out: np.ndarray) -> None:
    """out[c] = x · z[c] for the first `rows`. Four a pass, since memory sets the pace."""
    fours = rows - rows % 4
    for c in range(0, fours, 4):
        first = second = third = fourth = 0.0
        for t in range(len(x)):
            first += x[t] * z[c, t]
            second += x[t] * z[c + 1, t]
            third += x[t] * z[c + 2, t]
            fourth += x[t] * z[c + 3, t]
        out[c], out[c + 1], out[c + 2], out[c + 3] = first, second, third, fourth
    for c in range(fours, rows):
        total = 0.0
        for t in range(len(x)):
            total += x[t] * z[c, t]
        out[c] = total


@kernel
def combine(weights: np.ndarray, z: np.ndarray, rows: int, out: np.ndarray) -> None:
    """out = Σ weights[c] z[c] over the first `rows`, likewise four a pass."""
    fours = rows - rows % 4
    for t in range(len(out)):
        out[t] = 0.0
    for c in range(0, fours, 4):
        a, b, g, h = weights[c], weights[c + 1], weights[c + 2], weights[c + 3]
        for t in range(len(out)):
            out[t] += a * z[c, t] + b * z[c + 1, t] + g * z[c + 2, t] + h * z[c + 3, t]
    for c in range(fours, rows):
        a = weights[c]
        for t in range(len(out)):
            out[t] += a * z[c, t]
