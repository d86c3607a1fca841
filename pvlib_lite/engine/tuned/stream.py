"""NumPy's SFC64 generator, written into the code that draws. A first reading can skip this file.

The draws are NumPy's own, from NumPy's state. Only the call into its library is saved, which
costs more than the draw.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.np.random import generator_core

from pvlib_lite.engine.tuned.backend import WHOLE
from pvlib_lite.engine.vectors import DOUBLE

GeneratorModel: Any = generator_core.NumPyRandomGeneratorTypeModel


class Stream(np.random.Generator):
    """A generator whose bits come from SFC64, and from no other."""


class StreamType(types.NumPyRandomGeneratorType):
    def __init__(self) -> None:
        super().__init__("Stream")
        self.name = "Stream"


STREAM = StreamType()


@extending.register_model(StreamType)
class StreamModel(GeneratorModel):
    def from_argument(self, builder: Any, value: Any) -> Any:
        """Swap the addresses of NumPy's two functions for ours, which the compiler can see into."""
        rng = super().from_argument(builder, value)
        for name, kind in ("uint64", WHOLE), ("double", DOUBLE):
            place = self.get_model(0).get_field_position(f"fnptr_next_{name}")
            draw = builder.module.globals.get(f"sfc64_{name}") or _draw(builder.module, name, kind)
            rng = builder.insert_value(rng, builder.ptrtoint(draw, WHOLE), (0, place))
        return rng


def _draw(module: Any, name: str, kind: Any) -> Any:
    """Doty-Humphrey's small fast chaotic generator. A float takes the top 53 bits of a word."""
    function = ir.Function(module, ir.FunctionType(kind, [WHOLE]), f"sfc64_{name}")
    function.linkage = "internal"
    do = ir.IRBuilder(function.append_basic_block())
    state = do.inttoptr(function.args[0], WHOLE.as_pointer())
    cells = [do.gep(state, [WHOLE(k)]) for k in range(4)]
    a, b, c, counter = map(do.load, cells)
    word = do.add(do.add(a, b), counter)
    do.store(do.xor(b, do.lshr(b, WHOLE(11))), cells[0])
    do.store(do.mul(c, WHOLE(9)), cells[1])
    do.store(do.add(do.or_(do.shl(c, WHOLE(24)), do.lshr(c, WHOLE(40))), word), cells[2])
    do.store(do.add(counter, WHOLE(1)), cells[3])
    if kind == DOUBLE:
        word = do.fmul(do.sitofp(do.lshr(word, WHOLE(11)), DOUBLE), DOUBLE(2.0**-53))
    do.ret(word)
    return function
