# What editors and type checkers read in place of __init__.py, whose imports are lazy.

from pvlib_lite.checking import check as check
from pvlib_lite.comparing import compare as compare
from pvlib_lite.contests import contest as contest
from pvlib_lite.curve import Curve as Curve
from pvlib_lite.datasets import load_curve as load_curve
from pvlib_lite.datasheet import fit_datasheet as fit_datasheet
from pvlib_lite.fitting import fit as fit
from pvlib_lite.fitting import fit_many as fit_many
from pvlib_lite.literature.benchmarks import benchmark as benchmark
from pvlib_lite.model import current as current
from pvlib_lite.optimizers import OPTIMIZERS as OPTIMIZERS
from pvlib_lite.problem import Problem as Problem
from pvlib_lite.proof import best_known as best_known
from pvlib_lite.proof import certify as certify
from pvlib_lite.reading import read_curves as read_curves
from pvlib_lite.report.ideas import Side as Side
from pvlib_lite.runs import minimize as minimize
from pvlib_lite.runs import repeat as repeat

__version__: str
