"""The primitives of lanes.py as LLVM's vector instructions. A first reading can skip this file."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types

intrinsic: Any = extending.intrinsic  # numba's annotations do not describe how it is called
WIDTH = 8
DOUBLE, INDEX = ir.DoubleType(), ir.IntType(32)
FLOATS = ir.VectorType(DOUBLE, WIDTH)
INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
Emit = Callable[..., Any]  # writes an operation's instructions, given the builder and vectors


class LanesType(types.Type):
    """What numba knows lanes as. Each way has a subclass, and says how numba holds its values."""

    def vector(self, builder: Any, value: Any) -> Any:
        return value

    def value(self, context: Any, builder: Any, vector: Any) -> Any:
        return vector


def _call(builder: Any, name: str, *values: Any) -> Any:
    kind = ir.FunctionType(FLOATS, [FLOATS] * len(values))
    function = builder.module.declare_intrinsic(f"llvm.{name}.v{WIDTH}f64", fnty=kind)
    return builder.call(function, values)


def _sum(builder: Any, x: Any) -> Any:
    terms = [builder.extract_element(x, INDEX(i)) for i in range(WIDTH)]
    while half := len(terms) // 2:
        terms = [builder.fadd(a, b) for a, b in zip(terms[:half], terms[half:], strict=True)]
    return terms[0]


def _positive(builder: Any, x: Any) -> Any:
    return builder.fcmp_ordered(">", x, FLOATS(0.0))


def _any(builder: Any, flags: Any) -> Any:
    word = ir.IntType(WIDTH)
    return builder.icmp_unsigned("!=", builder.bitcast(flags, word), word(0))


def _shift(builder: Any, instruction: Any, x: Any, bits: int) -> Any:
    return builder.bitcast(instruction(builder.bitcast(x, INTEGERS), INTEGERS(bits)), FLOATS)


OPERATORS: dict[Any, Emit] = {
    operator.add: lambda b, x, y: b.fadd(x, y),
    operator.sub: lambda b, x, y: b.fsub(x, y),
    operator.mul: lambda b, x, y: b.fmul(x, y),
    operator.truediv: lambda b, x, y: b.fdiv(x, y),
}
FUNCTIONS: dict[str, Emit] = {
    "spread": lambda b, x: x,
    "fma": lambda b, x, y, z: _call(b, "fma", x, y, z),
    "magnitude": lambda b, x: _call(b, "fabs", x),
    "at_most": lambda b, x, y: b.select(b.fcmp_ordered("<", y, x), y, x),
    "at_least": lambda b, x, y: b.select(b.fcmp_ordered(">", y, x), y, x),
    "square_root": lambda b, x: _call(b, "sqrt", x),
    "where_positive": lambda b, x, yes, no: b.select(_positive(b, x), yes, no),
    "any_positive": lambda b, x: _any(b, _positive(b, x)),
    "total": _sum,
    "bits_to_exponent": lambda b, x: _shift(b, b.shl, x, 52),
    "bits_as_number": lambda b, x: b.sitofp(b.bitcast(x, INTEGERS), FLOATS),
}
RESULTS = {"any_positive": types.boolean, "total": types.float64}  # the others give lanes


def operations(lanes: LanesType) -> dict[str, Any]:
    """Give the operators their meaning for these lanes, and return the functions by name."""
    for symbol, emit in OPERATORS.items():  # an `overload` would be compiled on every start
        extending.type_callable(symbol)(lambda _: lambda x, y: lanes if lanes in (x, y) else None)
        for kinds in (lanes, lanes), (lanes, types.Number), (types.Number, lanes):
            extending.lower_builtin(symbol, *kinds)(_generator(lanes, emit))
    return {
        name: _function(lanes, emit, RESULTS.get(name, lanes)) for name, emit in FUNCTIONS.items()
    }


def _function(lanes: LanesType, emit: Emit, result: Any) -> Any:
    """A compiled function that emits one instruction or a few."""
    generate = _generator(lanes, emit)
    typers: list[Callable[..., Any]] = [
        lambda _, a: (result(a), generate),
        lambda _, a, b: (result(a, b), generate),
        lambda _, a, b, c: (result(a, b, c), generate),
    ]
    return intrinsic(typers[emit.__code__.co_argcount - 2])


def _generator(lanes: LanesType, emit: Emit) -> Callable[..., Any]:
    """What numba calls to emit an operation. A number fills all lanes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def widen(value: Any, kind: Any) -> Any:
            if kind == lanes:
                return lanes.vector(builder, value)
            number = value if value.type == DOUBLE else builder.sitofp(value, DOUBLE)
            first = builder.insert_element(FLOATS(None), number, INDEX(0))
            return builder.shuffle_vector(first, first, ir.VectorType(INDEX, WIDTH)(None))

        result = emit(builder, *map(widen, arguments, signature.args))
        return lanes.value(context, builder, result) if signature.return_type == lanes else result

    return generate
