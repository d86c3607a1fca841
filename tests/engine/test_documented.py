"""Outside engine/tuned, the project uses nothing of numba but what numba's manual describes."""

import ast

import pytest

from pvlib_lite.folders import ROOT

pytestmark = pytest.mark.quick

# Add a name only after finding it in the manual's reference, or in its part on extending numba.
DOCUMENTED = {
    "numba": "njit typeof TypingError __version__ config extending types",
    "numba.config": "CACHE_DIR CPU_FEATURES CPU_NAME DISABLE_JIT ENABLE_AVX",
    "numba.extending": "intrinsic lower_builtin models overload_attribute register_jitable "
    "register_model type_callable typeof_impl",
    "numba.extending.models": "StructModel",
    "numba.extending.typeof_impl": "register",
    "numba.types": "Array Number Type boolean float64 intp",
    "numba.__version__": "split",
    "context": "get_value_type",  # what an intrinsic is given
    "signature": "args return_type",
}
# What a dispatcher, an array or a generator offers only to numba itself.
PRIVATE = {"_nrt", "_numba_type_", "bit_generator", "overloads", "targetctx", "targetoptions"}
PRIVATE |= {"typingctx", "get_call_template", "add_overload", "no_cpython_wrapper", "_getvalue"}


def undocumented(source):
    tree = ast.parse(source)
    nodes, paths, used = list(ast.walk(tree)), {}, set()
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            module = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                path = module + alias.name
                used.add(path)
                paths[alias.asname or alias.name] = path
    if any(path.split(".")[0] == "numba" for path in used):
        paths |= {"context": "context", "signature": "signature"}

    def path_of(node):
        if isinstance(node, ast.Attribute):
            return f"{path_of(node.value)}.{node.attr}"
        return paths.get(getattr(node, "id", None), "")

    for node in tree.body:  # a short name, such as `config = numba.config`
        if isinstance(node, ast.Assign | ast.AnnAssign):
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            paths[getattr(target, "id", "")] = path_of(node.value)
    used |= {path_of(node) for node in nodes if isinstance(node, ast.Attribute)}
    found = {path for path in used if path.startswith("pvlib_lite.engine.tuned.")}
    for path in used:
        owner, _, name = path.rpartition(".")
        of_numba = owner.split(".")[0] in ("numba", "context", "signature")
        if of_numba and name not in DOCUMENTED.get(owner, "").split():
            found.add(path)
    words = {getattr(node, "attr", None) or getattr(node, "arg", None) for node in nodes}
    words |= {node.value for node in nodes if isinstance(node, ast.Constant)}
    return found | (words & PRIVATE)


def test_only_the_tuned_way_uses_numbas_private_parts():
    files = [*ROOT.glob("pvlib_lite/**/*.py"), *ROOT.glob("pv_papers/**/*.py"), *ROOT.glob("*.py")]
    files = [file for file in files if file.parent.name != "tuned"]
    found = {str(file): undocumented(file.read_text("utf-8")) for file in files}
    assert len(files) > 100 and {file: names for file, names in found.items() if names} == {}


@pytest.mark.parametrize(
    "source",
    [
        "from numba.np.random import _constants",
        "import numba.core.cgutils",
        "import numba as nb; nb.core.registry",
        "from numba import extending; models = extending.models; models.PrimitiveModel",
        "import numba\ndef generate(context, builder): context.make_array",
        "from pvlib_lite.engine.tuned.backend import Function",
        "method.overloads",
        "rng.bit_generator",
        "njit(_nrt=False)",
    ],
)
def test_the_scan_finds_each_kind(source):
    assert undocumented(source)
