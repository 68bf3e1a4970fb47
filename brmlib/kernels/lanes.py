"""A Numba type for one vector register of 64-bit words, which are operated on together.

A kernel takes a block of eight words in as many parts as its registers need, so that the results
are the same on every processor and nothing spills to memory.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features
from numba.extending import models, overload, register_model
from numpy.typing import DTypeLike

from .compiler import config

# Numba has no types for these, nor for the parts of its compiler below.
Lanes = Any  # exists only inside compiled code
Word = Any  # an integer there, whose width Numba works out
intrinsic: Any = extending.intrinsic  # its type hints do not know that it drops an argument


def _words_in_a_register() -> int:
    features = config.CPU_FEATURES
    if features is None:
        features = get_host_cpu_features()
    if "+avx512f" in features.split(","):
        return 8
    if "+avx2" in features.split(","):
        return 4
    return 2


BLOCK = 8  # part of the random streams' definition
WIDTH = _words_in_a_register()
_CACHE_LINE = 64  # bytes
_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, WIDTH)


class _LanesType(types.Type):
    pass


_LANES = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def aligned(shape: tuple[int, ...], dtype: DTypeLike) -> np.ndarray:
    """Zeros that start on a cache line, so that a register's words never straddle two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    room = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -room.ctypes.data % _CACHE_LINE
    return room[start : start + size].view(dtype).reshape(shape)


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, args[0])
    return builder.bitcast(builder.gep(array.data, [args[1]]), _VECTOR.as_pointer())


def _loader(alignment: int) -> Any:
    @intrinsic
    def apply(_: Any, array: Any, index: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            address = _address(context, builder, signature, args)
            return builder.load(address, align=alignment, typ=_VECTOR)

        return _LANES(array, types.intp), emit

    return apply


load = _loader(1)  # the words that start at array[index]
load_aligned = _loader(8 * WIDTH)  # as `load`, at a register-aligned index, for SSE2's sake


@intrinsic
def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Overwrite the words that start at array[index]."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args), align=1)

    return types.void(array, types.intp, _LANES), emit


@intrinsic
def spread(_: Any, word: Any) -> Any:
    """The same word in every lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = ir.Constant(_VECTOR, None)
        for lane in range(WIDTH):
            vector = builder.insert_element(vector, args[0], _WORD(lane))
        return vector

    return _LANES(types.uint64), emit


@intrinsic
def union(_: Any, lanes: Any) -> Any:
    """The bits that are set in any lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(_WORD, [_VECTOR])
        name = f"llvm.vector.reduce.or.v{WIDTH}i64"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)

    return types.int64(_LANES), emit


@intrinsic
def invert(_: Any, lanes: Any) -> Any:
    """Every bit flipped."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.xor(args[0], ir.Constant(_VECTOR, [-1] * WIDTH))

    return _LANES(_LANES), emit


def _define(python_operator: Callable[..., object], instruction: str) -> None:
    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return getattr(builder, instruction)(*args)

        return _LANES(_LANES, _LANES), emit

    @overload(python_operator)
    def choose(left: Any, right: Any) -> Any:
        if left != _LANES:
            return None

        def with_lanes(left: Any, right: Any) -> Any:
            return apply(left, right)

        def with_number(left: Any, right: Any) -> Any:
            return apply(left, spread(right))

        return with_lanes if right == _LANES else with_number


_define(operator.and_, "and_")
_define(operator.or_, "or_")
_define(operator.xor, "xor")
_define(operator.add, "add")
_define(operator.lshift, "shl")
_define(operator.rshift, "lshr")
