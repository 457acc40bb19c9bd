"""Arithmetic on several replications at once, one in each lane of the processor's vectors.

An array of lanes has the shape [row, LANES]. numba vectorises a loop over lanes too, but keeps its
sums in memory. Held in registers, as here, they are about three times as fast.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 16
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


def _in_python(
    out: np.ndarray,
    row: int,
    weight: float,
    a: np.ndarray,
    a_row: int,
    a_step: int,
    b: np.ndarray,
    b_row: int,
    b_step: int,
    count: int,
) -> None:
    """out[row] += weight Σₖ a[a_row + k a_step] b[b_row + k b_step], for k below `count`.

    This runs under NUMBA_DISABLE_JIT=1. Otherwise `_generate` writes the same for LLVM.
    """
    k = np.arange(count)
    out[row] += weight * (a[a_row + k * a_step] * b[b_row + k * b_step]).sum(axis=0)


def _generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
    out, row, weight, a, a_row, a_step, b, b_row, b_step, count = values

    def at(array: Any, first: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, array).data
        return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [first])

    def load(array: Any, first: Any, step: Any, k: Any) -> Any:
        return builder.load(at(array, builder.add(first, builder.mul(step, k))), align=8)

    def plus_product(total: Any, x: Any, y: Any) -> Any:
        return builder.fadd(total, builder.fmul(x, y, flags=["contract"]), flags=["contract"])

    total = cgutils.alloca_once(builder, _VECTOR)
    builder.store(_VECTOR([0.0] * LANES), total)
    with cgutils.for_range(builder, count) as loop:
        x, y = load(a, a_row, a_step, loop.index), load(b, b_row, b_step, loop.index)
        builder.store(plus_product(builder.load(total), x, y), total)
    weights = _VECTOR(None)
    for lane in range(LANES):
        weights = builder.insert_element(weights, weight, ir.IntType(32)(lane))
    target = at(out, row)
    result = plus_product(builder.load(target, align=8), weights, builder.load(total))
    builder.store(result, target, align=8)


def _typed(
    context: Any,
    out: Any,
    row: Any,
    weight: Any,
    a: Any,
    a_row: Any,
    a_step: Any,
    b: Any,
    b_row: Any,
    b_step: Any,
    count: Any,
) -> Any:
    lanes, whole = types.float64[:, ::1], types.intp
    run = lanes, whole, whole
    return types.void(lanes, whole, types.float64, *run, *run, whole), _generate


add_products: Any = _in_python if config.DISABLE_JIT else intrinsic(_typed)
