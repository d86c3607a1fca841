"""The primitives, with lanes that stay in vector registers and scratch space on the stack."""

from typing import Any

from numba import extending, types
from numba.core import cgutils
from numba.np.arrayobj import populate_array
from numba.np.random import generator_core

from pvlib_lite.engine import vectors
from pvlib_lite.engine.tuned.backend import WHOLE, Body, first_entry
from pvlib_lite.engine.vectors import DOUBLE, FLOATS, WIDTH, intrinsic

next_uint64: Any = generator_core.next_uint64


class LanesType(vectors.LanesType):
    pass


@extending.register_model(LanesType)
class LanesModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: LanesType) -> None:
        super().__init__(manager, kind, FLOATS)


lanes = LanesType("Lanes")


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = first_entry(context, builder, signature.args[0], arguments[0])
    return builder.bitcast(builder.gep(data, [arguments[1]]), FLOATS.as_pointer())


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return lanes(array, types.intp), generate


@intrinsic
def store(_: Any, array: Any, start: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)

    return types.void(array, types.intp, lanes), generate


@intrinsic
def scratch(_: Any) -> Any:
    kind = types.Array(types.float64, 2, "C")

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(kind)(context, builder)
        data = cgutils.alloca_once(builder, DOUBLE, WIDTH * WIDTH)
        shape, strides = [WHOLE(WIDTH), WHOLE(WIDTH)], [WHOLE(8 * WIDTH), WHOLE(8)]
        populate_array(array, data, shape, strides, itemsize=8, meminfo=None)
        return array._getvalue()

    return kind(), generate


def random_word(rng: Any) -> Any:
    return next_uint64(rng.bit_generator)


PRIMITIVES = vectors.operations(lanes) | {
    "load": load,
    "store": store,
    "scratch": scratch,
    "random_word": Body(random_word, True, forceinline=True, _nrt=False, boundscheck=False),
}
