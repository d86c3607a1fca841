"""The tuned way's compiler, built from numba's private parts. A first reading can skip this file.

numba optimises each function and makes machine code of it, then does so again inside each caller.
Here a function only becomes a piece of LLVM code. When Python calls one, its pieces are put
together, optimised once, and turned into machine code.
"""

import copy
import ctypes
import gc
import pickle
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from itertools import zip_longest
from typing import Any
from weakref import WeakSet

import numpy as np
from llvmlite import binding, ir
from numba import TypingError, extending, types
from numba.core import analysis, cgutils, lowering, registry, serialize
from numba.core import ir as statements
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.compiler_machinery import register_pass
from numba.core.datamodel import models
from numba.core.environment import Environment, lookup_environment
from numba.core.runtime import rtsys
from numba.core.targetconfig import ConfigStack
from numba.core.typed_passes import NativeLowering
from numba.core.typing import templates
from numba.np import linalg

from pvlib_lite.engine.slips import MISFIT

Kinds = tuple[Any, ...]  # the types of a call's arguments
Dispatcher: Any = registry.CPUDispatcher  # numba's annotations leave out what is used here
Lower: Any = lowering.Lower
Rng = types.NumPyRandomGeneratorType
# Spelt out, or numba would take them from whichever function calls first.
USUAL = {"nopython": True, "error_model": "numpy", "forceinline": False, "_nrt": True}
WHOLE = ir.IntType(64)
DEFINITION = re.compile(r"^define (?!.*_ZN7cpython).*\) (?=(#\d+ )?{$)", re.M)  # but no wrapper's
MOST_TURNS = 100_000  # of a guarded loop, without an evaluation
_edited: WeakSet[Any] = WeakSet()  # the functions that are a reader's own
_places: list[tuple[str, int] | None] = [None]  # each file and line where edited code can fail
_failed = ctypes.c_int64()  # the place where it last did


class Piece(JITCodeLibrary):
    """One function's LLVM code, not yet optimised, which only names the functions that it calls."""

    kernel: "tuple[Function, Kinds] | None" = None  # the machine code that it hands over to

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if function.name.startswith("_ZN7cpython"):  # long, and only unpacks Python's arguments
                function.attributes.add("noinline")
                function.attributes.add("optnone")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = str(self.codegen.target_data)

    def finalize(self) -> None:
        self._finalized = True

    def needs(self, found: list[Any]) -> list[Any]:
        """Add to `found` all that it calls, directly or not, each ahead of what that one calls."""
        for library in self._linking_libraries:
            if library not in found:
                if isinstance(library, Piece):
                    library.needs(found)
                found.insert(0, library)
        return found

    def joined(self) -> Any:
        module = self._final_module.clone()
        for library in self.needs([]):
            module.link_in(JITCodeLibrary._get_module_for_linking(library), preserve=True)
        return module

    def _get_module_for_linking(self) -> Any:
        """For a caller that numba compiles in its own way."""
        whole = Piece(self.codegen, self.name)
        whole._final_module = self.joined()
        return JITCodeLibrary._get_module_for_linking(whole)


class Guard(Lower):
    """Writes the code of an edited function, and of all that it calls."""

    def pre_lower(self) -> None:
        super().pre_lower()
        self.tally, self.counters = None, {}
        for kind, value in zip(self.fndesc.argtypes, self.fnargs, strict=True):
            if isinstance(kind, Bundle):  # a Search, whose tally starts with the evaluations
                place = kind.fields.index("tally")
                tally = self.builder.extract_value(value, place)
                self.tally = first_entry(self.context, self.builder, kind[place], tally)
        flow = analysis.compute_cfg_from_blocks(self.blocks)
        for start, loop in flow.loops().items():
            counted = any(self.blocks[start].find_exprs("iternext"))  # a `for`, not a `while`
            main = self.tally and not self.fndesc.inline and len(flow.in_loops(start)) == 1
            if main or not counted:
                self.counters[start] = loop, *(self._variable() for _ in range(2))

    def _variable(self) -> Any:
        return cgutils.alloca_once(self.builder, WHOLE, zfill=True)

    def pre_block(self, block: Any) -> None:
        """Count each loop's turns, and raise an error if so many pass without an evaluation."""
        super().pre_block(block)
        builder = self.builder
        for start, (loop, turns, seen) in self.counters.items():
            if any(block is self.blocks[entry] for entry in loop.entries):
                builder.store(WHOLE(0), turns)
            if block is not self.blocks[start]:
                continue
            builder.store(count := builder.add(builder.load(turns), WHOLE(1)), turns)
            with cgutils.if_unlikely(builder, builder.icmp_signed("==", count, WHOLE(MOST_TURNS))):
                used = builder.load(self.tally) if self.tally else WHOLE(0)
                with builder.if_then(builder.icmp_signed("==", used, builder.load(seen))):
                    line = min(s.loc.line for b in loop.body for s in self.blocks[b].body)
                    self._note(block.loc.filename, line)
                    never = f"a loop went round {MOST_TURNS:,} times without an evaluation"
                    self.context.call_conv.return_user_exc(builder, RuntimeError, (never,))
                builder.store(used, seen)
                builder.store(WHOLE(0), turns)

    def lower_inst(self, statement: Any) -> None:
        """Note the line on each way out that is an error, unless an edited callee has done so."""
        first, known = self.builder.block, len(self.function.blocks)
        self._check(statement.value if isinstance(statement, statements.Assign) else statement)
        super().lower_inst(statement)
        value: Any = getattr(statement, "value", None)
        callee = self.typeof(value.func.name) if getattr(value, "op", "") == "call" else None
        noted = isinstance(callee, types.Dispatcher) and callee.dispatcher.py_func in _edited
        if not (noted or isinstance(statement, statements.Return)):
            builder, last = self.builder, self.builder.block
            for block in first, *self.function.blocks[known:]:
                if isinstance(block.terminator, ir.Ret):
                    builder.position_before(block.terminator)
                    self._note(statement.loc.filename, statement.loc.line)
            builder.position_at_end(last)

    def _check(self, work: Any) -> None:
        """numba checks neither `a.flat[i]`, nor the shapes in `a += b` and `np.add(a, b, out)`."""
        action = getattr(work, "op", type(work).__name__).lower()
        if not action.endswith(("getitem", "setitem", "inplace_binop", "call")):
            return
        first, *rest = work.list_vars()
        context, builder, kind = self.context, self.builder, self.typeof(first.name)
        called = getattr(kind, "typing_key", None)
        if isinstance(kind, types.NumpyFlatType):
            size = context.get_function(len, types.intp(kind))(builder, [self.loadvar(first.name)])
            cgutils.do_boundscheck(context, builder, self._cast_var(rest[0], types.intp), size)
        elif action == "inplace_binop":
            self._must_fit(rest, first)
        elif isinstance(called, np.ufunc) and len(rest) > called.nin:
            self._must_fit(rest, rest[-1])

    def _must_fit(self, sources: list[Any], target: Any) -> None:
        builder = self.builder
        for source in sources if self._lengths(target) else ():
            for pair in zip_longest(*map(self._lengths, (source, target)), fillvalue=WHOLE(1)):
                differ = (builder.icmp_signed("!=", pair[0], n) for n in (pair[1], WHOLE(1)))
                with cgutils.if_unlikely(builder, builder.and_(*differ)):
                    self.context.call_conv.return_user_exc(builder, ValueError, (MISFIT,))

    def _lengths(self, variable: Any) -> list[Any]:
        """An array's shape, last axis first. Anything else has none."""
        if not isinstance(kind := self.typeof(variable.name), types.Array):
            return []
        value = self.loadvar(variable.name)
        array = self.context.make_array(kind)(self.context, self.builder, value)
        return list(cgutils.unpack_tuple(self.builder, array.shape))[::-1]

    def _note(self, file: str, line: int) -> None:
        if self.func_ir.func_id.func in _edited:
            _places.append((file, line))
            address = WHOLE(ctypes.addressof(_failed))
            cell = self.builder.inttoptr(address, WHOLE.as_pointer())
            self.builder.store(WHOLE(len(_places) - 1), cell)


def failed_at() -> tuple[str, int] | None:
    """The file and line at which an edited function last raised an error."""
    return _places[_failed.value]


@register_pass(mutates_CFG=True, analysis_only=False)
class GuardedLowering(NativeLowering):
    _name, lowering_class = "guarded_lowering", Guard


class Pipeline(Compiler):
    def define_pipelines(self) -> Any:
        (usual,) = super().define_pipelines()
        # numba's own loops are not counted, or a long sort would pass for an endless one.
        if self.state.flags.boundscheck and not self.state.func_id.modname.startswith("numba."):
            usual.passes = [
                (GuardedLowering if p is NativeLowering else p, d) for p, d in usual.passes
            ]
            usual.finalize()
        return [usual]

    def compile_extra(self, function: Any) -> Any:
        self.state.library = Piece(self.state.targetctx.codegen(), function.__qualname__)
        flags = self.state.flags
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        return super().compile_extra(function)._replace(entry_point=object(), type_annotation="")


class Body(Dispatcher):
    """A function as compiled code calls it: a piece for each set of types."""

    def __init__(self, function: Any, general: bool = False, **options: Any) -> None:
        declared = options.pop("locals", {})  # the types that some of numba's own functions fix
        super().__init__(function, declared, options | {"nopython": True}, pipeline_class=Pipeline)
        self.general = general  # or else each literal number is a type of its own

    def add_overload(self, result: Any) -> None:
        self.overloads[result.signature.args] = result
        self.targetctx.insert_user_function(result.entry_point, result.fndesc, [result.library])

    def result(self, kinds: Kinds) -> Any:
        self.compile(kinds)
        return self.overloads[kinds]

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        try:
            parameters, kinds = self._compiler.fold_argument_types(arguments, keywords)
        except TypeError as error:  # from which older numba would learn no line
            raise TypingError(str(error)) from None
        kinds = tuple(map(types.unliteral, kinds) if self.general else kinds)
        name, signature = self.py_func.__name__, self.result(kinds).signature
        return templates.make_concrete_template(name, name, [signature]), parameters, kinds, {}


class Handover(Body):
    """A kernel as compiled code calls it: a jump to the machine code that all callers share."""

    def __init__(self, kernel: "Function") -> None:
        super().__init__(kernel.py_func, general=True)
        self.kernel = kernel

    def result(self, kinds: Kinds) -> Any:
        if kinds not in self.overloads:
            self.kernel.compile(kinds)
            whole, source = self.kernel.overloads[kinds], self.py_func
            # numba's names differ from process to process, so stored callers could not use them.
            name = f"{source.__module__}.{source.__qualname__}.{zlib.crc32(str(kinds).encode())}"
            address = whole.library.get_pointer_to_function(whole.fndesc.mangled_name)
            binding.add_symbol(name, address)
            piece = Piece(whole.codegen, name)
            module = piece.create_ir_module(name)
            jump = ir.Function(module, _function_type(whole), whole.fndesc.mangled_name)
            builder = ir.IRBuilder(jump.append_basic_block())
            status = builder.call(ir.Function(module, jump.ftype, name), jump.args)
            may_raise = self.kernel.targetoptions["_nrt"]  # as @shared may, but no @kernel
            builder.ret(status if may_raise else status.type(0))
            piece.add_ir_module(module)
            piece.kernel = self.kernel, kinds
            self.add_overload(whole._replace(library=piece, entry_point=object()))
        return self.overloads[kinds]


class Function(Dispatcher):
    """A compiled function as Python calls it. A subclass says where machine code is kept."""

    def __init__(self, function: Any, kernel: bool = False, edited: bool = False, **options: Any):
        super().__init__(function, {}, USUAL | options)
        self.kernel = kernel and not edited
        self.body = Body(function, True, **{"boundscheck": edited, **self.targetoptions})
        if edited:
            _edited.add(function)

    @cached_property
    def handover(self) -> Body:
        return Handover(self)

    @cached_property
    def guarded(self) -> Body:
        return Body(self.py_func, True, **{"boundscheck": True} | self.targetoptions)

    @property
    def _numba_type_(self) -> Any:
        """What a call of it stands for, in the function that is being compiled."""
        return types.Dispatcher(
            self.handover if self.kernel else self.guarded if _guarding() else self.body
        )

    def stored(
        self, kinds: Kinds, make: Callable[[], bytes], load: Callable[[bytes], None]
    ) -> None:
        """Either `load` what an earlier `make` gave, or `make` it now."""
        make()

    def compile(self, kinds: Kinds) -> Any:
        with global_compiler_lock:
            if kinds not in self.overloads:
                self.stored(kinds, partial(self._make, kinds), self._load)
            return self.overloads[kinds].entry_point

    def processor(self) -> Any:
        return self.targetctx.codegen().magic_tuple()

    def _load(self, content: bytes) -> None:
        rtsys.initialize(self.targetctx)  # all that machine code needs of numba's slow start
        kernels, result = pickle.loads(content)
        for kernel, kinds in kernels:
            kernel.handover.result(kinds)
        self.add_overload(CompileResult._rebuild(self.targetctx, *result))

    def _make(self, kinds: Kinds) -> bytes:
        """Make machine code. Gives what to store, or nothing if it suits only this process."""
        with _in_pieces(sweep=self.py_func in _edited):
            body = self.body.result(kinds)
            context, described = body.target_context, copy.copy(body.fndesc)
            # The wrapper's constants stay apart. Callers store the body's, and may be loaded first.
            described.env_name += ".wrapper"
            environment = Environment.from_fndesc(described)
            entry = Piece(body.codegen, self.py_func.__name__)
            entry.add_linking_library(body.library)
            with context.push_code_library(entry):
                context.create_cpython_wrapper(
                    entry, described, environment, body.call_helper, release_gil=True
                )
            library = _machine_code(entry, described, self.kernel)
        call = context.get_executable(library, described, environment)
        result = body._replace(
            library=library, entry_point=call, fndesc=described, environment=environment
        )
        self.add_overload(result)
        if self.py_func in _edited or library.has_dynamic_globals or " at 0x" in str(kinds):
            return b""
        kernels = [piece.kernel for piece in entry.needs([]) if getattr(piece, "kernel", None)]
        return bytes(serialize.dumps((kernels, result._reduce())))


def _guarding() -> bool:
    """Whether the function that is being compiled checks its indices, as its callees then must."""
    caller = ConfigStack.top_or_none()
    return caller is not None and bool(caller.boundscheck)


def _function_type(result: Any) -> Any:
    described = result.fndesc
    return result.target_context.call_conv.get_function_type(described.restype, described.argtypes)


def _machine_code(entry: Piece, described: Any, kernel: bool) -> Any:
    module, codegen = entry.joined(), entry.codegen
    if _unshared(described.argtypes):
        module.link_in(_plain_counting())
    shared = described.llvm_cpython_wrapper_name, described.mangled_name if kernel else ""
    # Full optimisation is slow, and only searches and kernels run long enough to repay it.
    searching = any(isinstance(kind, Bundle | Rng) for kind in described.argtypes)
    if not (searching or kernel):
        module = binding.parse_assembly(DEFINITION.sub(r"\g<0>optsize ", str(module)))
    for function in module.functions:
        if function.name in shared:
            function.linkage = "external"
        elif not function.is_declaration:
            function.linkage = "internal"
    level = 3 if searching or kernel else 2
    passes = codegen._module_pass_manager(opt=level, loop_vectorize=searching, slp_vectorize=False)
    manager, *builder = passes if isinstance(passes, tuple) else (passes,)  # as older numba has it
    manager.run(module, *builder)
    library = codegen.create_library(entry.name)
    library.enable_object_caching()
    library._final_module = module
    # A search's choices are random, so a jump in place of a conditional move is often mispredicted.
    _set_option("-x86-cmov-converter=false")
    library._finalize_final_module()
    _set_option("-x86-cmov-converter=true")
    for variable in module.global_variables:
        if environment := lookup_environment(variable.name):  # which print() needs, for one
            codegen.set_env(variable.name, environment)
    return library


def _set_option(option: str) -> None:
    """Before version 15, LLVM takes an option only once, and complains on stderr after that."""
    if binding.llvm_version_info >= (15,):
        binding.set_option("", option)


def _unshared(kinds: Any) -> bool:
    """Whether no other thread can count references to these arguments, as it can to a list."""
    own = types.Number, types.Boolean, types.Array, types.Omitted, Rng
    return all(
        _unshared(kind) if isinstance(kind, types.BaseTuple) else isinstance(kind, own)
        for kind in kinds
    )


def _plain_counting() -> Any:
    """Reference counting without numba's locks, which would take a fifth of a swarm's time."""
    module, kind = ir.Module(), ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t])
    free = ir.Function(module, kind, "NRT_MemInfo_call_dtor")
    for name, change in ("NRT_incref", 1), ("NRT_decref", -1):
        function = ir.Function(module, kind, name)
        function.attributes.add("noinline")  # so that numba can still drop pairs that cancel
        builder = ir.IRBuilder(function.append_basic_block())
        with builder.if_then(cgutils.is_not_null(builder, function.args[0])):
            cell = builder.bitcast(function.args[0], WHOLE.as_pointer())
            builder.store(count := builder.add(builder.load(cell), WHOLE(change)), cell)
            if change < 0:
                with cgutils.if_unlikely(builder, cgutils.is_null(builder, count)):
                    builder.call(free, function.args)
        builder.ret_void()
    return binding.parse_assembly(str(module))


@contextmanager
def _in_pieces(sweep: bool) -> Iterator[None]:
    """Have numba make pieces of its own functions too, such as np.zeros, and collect no garbage."""
    template: Any = templates._OverloadFunctionTemplate
    usual, collecting = (template._get_jit_decorator, linalg.ensure_blas), gc.isenabled()
    linalg.ensure_blas = lambda: None  # it imports much of SciPy, only to see that it is there
    template._get_jit_decorator = lambda _: (
        lambda **options: partial(Body, **{"boundscheck": _guarding()} | options)
    )
    gc.disable()  # compiling makes a million objects, which Python would sweep again and again
    try:
        yield
    finally:
        template._get_jit_decorator, linalg.ensure_blas = usual
        if collecting:
            # Filed as old, they wait for a later sweep. Only edits are many enough to fill memory.
            if not (sweep or gc.get_freeze_count()):
                gc.freeze()
                gc.unfreeze()
            gc.enable()


class Bundle(types.NamedTuple):
    """A named tuple that goes to a function in one piece, where numba would take it apart."""


@extending.register_model(Bundle)
class BundleModel(models.TupleModel):
    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    from_argument = as_argument


def first_entry(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    """The address of an array's data."""
    return context.make_array(kind)(context, builder, array).data
