"""Printing, a breakpoint and an interrupt, in a live kernel as a student has it."""

import time

import pytest
from jupyter_client.manager import start_new_kernel

START = """
import pvlib_lite as pv
from pvlib_lite.engine.jit import compiled
from pvlib_lite.runs import Trial
from pvlib_lite.search import budget_left, evaluate

problem = pv.Problem(pv.load_curve("rtc_france"))

@compiled
def mine(search, rng):
    x = search.upper.copy()
    while budget_left(search):
        x[0] = rng.random()
        cost = evaluate(search, x)
        print(f"RMSE {cost:.3g} A")

pv.minimize(problem, "de", max_evaluations=100).evaluations
"""


class Kernel:
    def __init__(self):
        self.manager, self.client = start_new_kernel(kernel_name="python3")

    def run(self, code, interrupt_on=None, answers=()):
        """The lines that a cell leaves on the page."""
        page, answers = [], iter(answers)

        def show(message):
            content = message["content"]
            page.append(content.get("text") or content.get("data", {}).get("text/plain", ""))
            page.extend(f"{line}\n" for line in content.get("traceback", ()))
            if interrupt_on and interrupt_on in page[-1]:
                time.sleep(1)
                self.manager.interrupt_kernel()

        self.client.execute_interactive(
            code,
            timeout=300,
            stop_on_error=False,
            output_hook=show,
            stdin_hook=lambda _: self.client.input(next(answers)),
        )
        lines = (line.rpartition("\r")[2] for line in "".join(page).split("\n"))
        return [line for line in lines if line.strip()]


@pytest.fixture(scope="module")
def kernel():
    kernel = Kernel()
    try:
        assert kernel.run(START) == ["100"]
        yield kernel
    finally:
        kernel.client.stop_channels()
        kernel.manager.shutdown_kernel(now=True)


@pytest.mark.parametrize(
    ("code", "lines"),
    [
        ("run = pv.minimize(problem, mine)", 200),
        ("for seed in range(50): pv.minimize(problem, mine, seed)", 200),
        ("for seed in range(5): pv.repeat(problem, mine, 100, seed, 2000)", 20),
    ],
)
def test_a_cell_shows_a_bounded_number_of_lines_and_says_so(kernel, code, lines):
    *shown, note = kernel.run(code)
    assert len(shown) == lines and str(lines) in note and "in_python" in note
    assert all(float(line.split()[1]) > 0 for line in shown)


def test_a_breakpoint_opens_the_debugger_in_the_method(kernel):
    code = START.replace("mine", "stops").replace('print(f"RMSE {cost:.3g} A")', "breakpoint()")
    kernel.run(code)
    answers = "p ('upper', len(search.upper))", "c"
    page = kernel.run("pv.minimize(problem, stops, 0, 1).evaluations", answers=answers)
    assert page[-2:] == ["('upper', 5)", "1"]
    left = kernel.run("pv.repeat(problem, stops, 100)", answers=["q"])
    assert len(left) < 15 and left[-1].startswith("KeyboardInterrupt: stopped")


@pytest.mark.parametrize(
    "endless",
    [
        "pv.minimize(problem, 'de', max_evaluations=10**13)",
        "pv.repeat(problem, 'de', 1000, max_evaluations=10**13)",
        "Trial(problem, 'de', 10**13).in_python().run()",
        "pv.repeat(problem, 'least_squares', 4, max_evaluations=10**13)",
        "exec(In[1].replace('random()', 'random() / 2')); pv.repeat(problem, mine, 4, 0, 10**13)",
    ],
    ids=["one run", "many runs", "in Python", "a plain function", "an edit that is compiling"],
)
def test_an_interrupt_leaves_one_line_and_a_kernel_that_works(kernel, endless):
    page = kernel.run(f"print('started', flush=True); {endless}", interrupt_on="started")
    (said,) = (line for line in page if not line.startswith(("started", "RMSE", "[Prints")))
    assert said.startswith("KeyboardInterrupt: stopped")
    again = kernel.run("print(pv.repeat(problem, mine, 2, 7, 50)[1].evaluations)")
    assert again[-1] == "50"
