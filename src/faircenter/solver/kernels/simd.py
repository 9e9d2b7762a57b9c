"""A wide float32 vector for numba, so that hot loops stay in registers on any processor.

LLVM splits a vector of `WIDTH` lanes over the registers that the machine has. Left to its own
vectorizer it uses half-width registers and writes every partial dot product back to memory.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from faircenter.solver.kernels.jit import kernel


def _has_avx512() -> bool:
    settings = vars(config)
    if settings["CPU_FEATURES"] is not None:
        return "+avx512f" in settings["CPU_FEATURES"]
    return bool(settings["ENABLE_AVX"] and binding.get_host_cpu_features().get("avx512f"))


_AVX512 = _has_avx512()
# Four accumulators of this width fill half of the vector registers.
WIDTH = 64 if _AVX512 else 16

_FLOAT = ir.FloatType()
_INDEX = ir.IntType(32)
_LANES = ir.VectorType(_FLOAT, WIDTH)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__(f"float32x{WIDTH}")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector_type: Any) -> None:
        super().__init__(manager, vector_type, _LANES)


_VECTOR = _VectorType()
_BUFFER = types.float32[::1]


def _operation(signature: Any) -> Callable[[Callable[..., Any]], Any]:
    """Turn a function that emits LLVM instructions into one that kernels can call."""

    def wrap(emit: Callable[..., Any]) -> Any:
        typed = signature, lambda context, builder, _, values: emit(context, builder, *values)
        by_arity = {
            0: lambda typing: typed,
            1: lambda typing, a: typed,
            2: lambda typing, a, b: typed,
            3: lambda typing, a, b, c: typed,
            4: lambda typing, a, b, c, d: typed,
        }
        return intrinsic(by_arity[len(signature.args)])

    return wrap


def _call(builder: Any, name: str, result: Any, *values: Any, **flags: Any) -> Any:
    signature = ir.FunctionType(result, [value.type for value in values])
    function = cgutils.get_or_insert_function(builder.module, signature, name)
    return builder.call(function, values, **flags)


def _address(context: Any, builder: Any, buffer: Any, offset: Any) -> Any:
    data = context.make_array(_BUFFER)(context, builder, buffer).data
    return builder.bitcast(builder.gep(data, [offset]), _LANES.as_pointer())


def _shuffle(builder: Any, left: Any, right: Any, lanes: Any) -> Any:
    return builder.shuffle_vector(left, right, ir.VectorType(_INDEX, len(lanes))(list(lanes)))


@_operation(_VECTOR(_BUFFER, types.intp))
def load(context: Any, builder: Any, buffer: Any, offset: Any) -> Any:
    return builder.load(_address(context, builder, buffer, offset), align=4, typ=_LANES)


@_operation(types.void(_BUFFER, types.intp, _VECTOR))
def store(context: Any, builder: Any, buffer: Any, offset: Any, vector: Any) -> Any:
    builder.store(vector, _address(context, builder, buffer, offset), align=4)
    return context.get_dummy_value()


@_operation(_VECTOR(types.float32))
def splat(context: Any, builder: Any, value: Any) -> Any:
    first = builder.insert_element(_LANES(None), value, _INDEX(0))
    return _shuffle(builder, first, first, [0] * WIDTH)


@_operation(_VECTOR(_VECTOR, _VECTOR))
def add(context: Any, builder: Any, a: Any, b: Any) -> Any:
    return builder.fadd(a, b)


@_operation(_VECTOR(_VECTOR, _VECTOR))
def subtract(context: Any, builder: Any, a: Any, b: Any) -> Any:
    return builder.fsub(a, b)


@_operation(_VECTOR(_VECTOR, _VECTOR))
def multiply(context: Any, builder: Any, a: Any, b: Any) -> Any:
    return builder.fmul(a, b)


@_operation(_VECTOR(_VECTOR, _VECTOR, _VECTOR, _VECTOR))
def where_less(context: Any, builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)


@_operation(_VECTOR(_VECTOR, _VECTOR, _VECTOR))
def multiply_add(context: Any, builder: Any, a: Any, b: Any, c: Any) -> Any:
    return _call(builder, f"llvm.fmuladd.v{WIDTH}f32", _LANES, a, b, c)


@_operation(_VECTOR(_VECTOR, _VECTOR))
def minimum(context: Any, builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


@_operation(_VECTOR(_VECTOR, _VECTOR))
def maximum(context: Any, builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


@_operation(types.float32(_VECTOR))
def total(context: Any, builder: Any, vector: Any) -> Any:
    name = f"llvm.vector.reduce.fadd.v{WIDTH}f32"
    return _call(builder, name, _FLOAT, _FLOAT(-0.0), vector, fastmath=("reassoc",))


@_operation(_VECTOR(_VECTOR))
def square_root(context: Any, builder: Any, x: Any) -> Any:
    """The root of positive, normal numbers, within four units in the last place."""
    if not _AVX512:
        return _call(builder, f"llvm.sqrt.v{WIDTH}f32", _LANES, x)
    # The divider would be the bottleneck: take a 14-bit estimate of 1/√x and one Newton step.
    name, every_lane = "llvm.x86.avx512.rsqrt14.ps.512", ir.IntType(16)(-1)
    parts = [_shuffle(builder, x, x, range(at, at + 16)) for at in range(0, WIDTH, 16)]
    parts = [_call(builder, name, part.type, part, part, every_lane) for part in parts]
    while len(parts) > 1:
        lanes = range(2 * parts[0].type.count)
        parts = [
            _shuffle(builder, *pair, lanes) for pair in zip(parts[::2], parts[1::2], strict=True)
        ]
    root = builder.fmul(x, parts[0])
    slope = builder.fmul(parts[0], _LANES([-0.5] * WIDTH))
    step = _call(builder, f"llvm.fmuladd.v{WIDTH}f32", _LANES, root, slope, _LANES([1.5] * WIDTH))
    return builder.fmul(root, step)


@_operation(types.void())
def use_full_width(context: Any, builder: Any) -> Any:
    """Let LLVM's own vectorizer fill whole registers in the calling kernel."""
    # llvmlite's `add` knows no attributes with a value, but prints whatever the set holds.
    set.add(builder.function.attributes, '"prefer-vector-width"="512"')
    return context.get_dummy_value()


@kernel
def aligned(size: int) -> np.ndarray:
    """Zeros that start on a cache line: a load across two lines costs double."""
    spare = np.zeros(size + 16, np.float32)
    skip = (16 - np.intp(spare.ctypes.data) // 4 % 16) % 16
    return spare[skip : skip + size]
