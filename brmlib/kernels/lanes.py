"""A Numba type for eight 64-bit words that are operated on together.

LLVM maps it to the widest registers the processor has, with the same results on all of them.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model

WIDTH = 8
_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, WIDTH)

intrinsic: Any = extending.intrinsic  # its type hints do not know that it drops an argument
Lanes = Any  # exists only inside compiled code


class _LanesType(types.Type):
    pass


_LANES = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, args[0])
    return builder.bitcast(builder.gep(array.data, [args[1]]), _VECTOR.as_pointer())


def _call(builder: Any, name: str, returns: Any, vector: Any) -> Any:
    function = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(returns, [_VECTOR]), f"llvm.{name}.v{WIDTH}i64"
    )
    return builder.call(function, [vector])


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """The 64 bytes that start at array[index]."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=1, typ=_VECTOR)

    return _LANES(array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Overwrite the 64 bytes that start at array[index]."""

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


def _unary(returns: Any, emit: Callable[[Any, Any], Any]) -> Any:
    @intrinsic
    def apply(_: Any, lanes: Any) -> Any:
        return returns(_LANES), lambda _context, builder, _signature, args: emit(builder, *args)

    return apply


invert = _unary(_LANES, lambda builder, v: builder.xor(v, ir.Constant(_VECTOR, [-1] * WIDTH)))
count_bits = _unary(_LANES, lambda builder, v: _call(builder, "ctpop", _VECTOR, v))
total = _unary(types.int64, lambda builder, v: _call(builder, "vector.reduce.add", _WORD, v))
union = _unary(types.int64, lambda builder, v: _call(builder, "vector.reduce.or", _WORD, v))


def _define(python_operator: Any, instruction: str) -> None:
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
