"""Import paths of earlier releases. An old path gives the very module that the new one does."""

import re
import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# A package takes its modules with it.
MOVED = {
    "pv_papers.overview": "pvlib_lite.commands.batch.overview",
    "pvlib_lite.abreast": "pvlib_lite.engine.abreast",
    "pvlib_lite.batch": "pvlib_lite.commands.batch",
    "pvlib_lite.benchmarks": "pvlib_lite.literature.benchmarks",
    "pvlib_lite.check_command": "pvlib_lite.commands.check",
    "pvlib_lite.cli": "pvlib_lite.commands.cli",
    "pvlib_lite.datasheet_command": "pvlib_lite.commands.datasheet",
    "pvlib_lite.elementary": "pvlib_lite.engine.elementary",
    "pvlib_lite.exits": "pvlib_lite.commands.exits",
    "pvlib_lite.fit_command": "pvlib_lite.commands.fit",
    "pvlib_lite.jit": "pvlib_lite.engine.jit",
    "pvlib_lite.kernels": "pvlib_lite.engine.kernels",
    "pvlib_lite.lanes": "pvlib_lite.engine.lanes",
    "pvlib_lite.layout": "pvlib_lite.text.layout",
    "pvlib_lite.parallel": "pvlib_lite.engine.parallel",
    "pvlib_lite.plain": "pvlib_lite.cost",
    "pvlib_lite.processes": "pvlib_lite.engine.processes",
    "pvlib_lite.published": "pvlib_lite.literature.published",
    "pvlib_lite.report.benchmarks": "pvlib_lite.literature.benchmarks",
    "pvlib_lite.report.published": "pvlib_lite.literature.published",
    "pvlib_lite.shortcuts": "pvlib_lite.engine.shortcuts",
}
# Names that a module has lost are put back, as it is imported, from one of this folder's files.
RETIRED = {
    r"pv_papers\.\w+\.(answer|controls|experiments|figures)": "papers",
    r"pvlib_lite\.report": "report",
}


def new_path(path: str) -> str | None:
    for old, new in MOVED.items():
        if f"{path}.".startswith(f"{old}."):
            return new + path.removeprefix(old)
    return None


def keeper(name: str) -> str | None:
    return next((file for pattern, file in RETIRED.items() if re.fullmatch(pattern, name)), None)


class OldPaths(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if keeper(name) and (spec := PathFinder.find_spec(name, path)):
            spec.loader = Restoring(name, str(spec.origin))
            return spec
        return ModuleSpec(name, self) if new_path(name) else None

    def exec_module(self, module: ModuleType) -> None:
        # Python hands the importer whatever stands in sys.modules once this returns.
        sys.modules[module.__name__] = import_module(str(new_path(module.__name__)))


class Restoring(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        import_module(f"{__package__}.{keeper(self.name)}").restore(module)


def install() -> None:
    sys.meta_path.insert(0, OldPaths())
