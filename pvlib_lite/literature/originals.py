"""Is a curve that a reader supplies the one that a paper fitted?"""

import numpy as np

from pvlib_lite.curve import Curve
from pvlib_lite.datasets import catalogue
from pvlib_lite.literature.published import Printed
from pvlib_lite.model import NAMES
from pvlib_lite.problem import Problem
from pvlib_lite.text.notation import number

ALIKE = 2  # the factor within which an RMSE is about the printed one, either way
# The RMSE is most sensitive to n. So n may be off by its rounding, kept between these shares: the
# first covers other values of kT/q, and the second a printed n of only two digits.
LEAST_SLACK, MOST_SLACK = 0.002, 0.03


def doubt_about(curve: Curve) -> str:
    """Why a curve cannot be the original of the stand-in of its name, or "" if it can.

    The paper's own parameters must fit it about as well as the paper prints.
    """
    printed = catalogue("stand_ins")[curve.name]
    diodes = 2 if printed["n_2"] else 1
    candidates = np.tile([float(printed[name]) for name in NAMES[diodes]], (201, 1))
    idealities = [Printed(printed[name]) for name in NAMES[diodes][4::2]]
    rounding = min(n.last_digit for n in idealities) / 2  # the file drops a number's last zeros
    slack = np.clip(rounding / min(idealities), LEAST_SLACK, MOST_SLACK)
    candidates[:, 4::2] *= np.linspace(1 - slack, 1 + slack, len(candidates))[:, None]
    rmse = Problem(curve, diodes, printed["objective"]).costs(candidates).min()
    stated = float(printed["rmse"])
    if stated / ALIKE <= rmse <= stated * ALIKE:
        return ""
    return (
        f"the paper's parameters fit it with an RMSE of {number(rmse, 2)} A, "
        f"where the paper prints {number(stated, 2)} A"
    )
