"""How the tests share the cores, which of them are quick, and which Python their kernels use."""

import pytest

from pvlib_lite.commands.batch.process import kernel_environment

collect_ignore_glob = ["released/*/*"]  # test_released.py runs these notebooks; nbval must not

# `make test` hands its workers one file at a time, since a notebook's cells need one kernel and
# a test file's fixtures should be built once. The longest go first, so that all end together.
LONGEST_FIRST = (
    "03_impa",
    "06_comparison",
    "01_pde",
    "02_dediwpso",
    "test_notebooks",
    "04_deim",
    "test_released",
    "05_pdde",
    "test_ways",
    "test_batch",
    "test_cluster",
    "test_packaging",
    "08_compare_methods",
    "00_primer",
    "07_fit_your_curve",
)
# `pytest -m quick` runs these files.
QUICK = (
    "test_data",
    "test_fit",
    "test_jit",
    "test_model",
    "test_operators",
    "test_report",
    "test_rules",
    "test_study",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    place = {name: number for number, name in enumerate(LONGEST_FIRST)}
    items.sort(key=lambda item: place.get(item.path.stem, len(place)))
    for item in items:
        if item.path.stem in QUICK:
            item.add_marker(pytest.mark.quick)


@pytest.fixture(scope="session", autouse=True)
def this_python_and_this_checkout(tmp_path_factory):
    """Kernels and subprocesses test this checkout, whatever else is installed or registered."""
    environment = kernel_environment(tmp_path_factory.mktemp("jupyter"), "python3")
    with pytest.MonkeyPatch.context() as patch:
        for name in ("JUPYTER_PATH", "IPYTHONDIR", "PYTHONPATH"):
            patch.setenv(name, environment[name])
        yield
