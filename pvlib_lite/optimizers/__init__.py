"""The 21 optimizers, one file each. Each is called as `optimizer(search, rng, **settings)`."""

from collections.abc import Callable
from importlib import import_module

# In print, by key. The key names both the file and the function in it.
LABELS = {
    "de": "DE",
    "bde": "B-DE",
    "pde": "P-DE",
    "pdde": "PDDE",
    "deim": "DEIM",
    "iade": "IADE",
    "em": "EM",
    "ga": "GA",
    "pso": "PSO",
    "dediwpso": "DEDIWPSO",
    "cpmpso": "CPMPSO",
    "mpa": "MPA",
    "impa": "IMPA",
    "ejade": "EJADE",
    "made": "MADE",
    "lshade": "L-SHADE",
    "rcr_ijade": "Rcr-IJADE",
    "itlbo": "ITLBO",
    "mlbsa": "MLBSA",
    "ijaya": "IJAYA",
    "woa": "WOA",
}


class Optimizers(dict[str, Callable[..., None]]):
    """The 21 published optimizers, by the key that `minimize`, `repeat` and `contest` take.

    A method's settings are its function's keyword arguments, which `help(OPTIMIZERS[key])`
    describes. `minimize` supplies the first two: `search`, which holds the problem, the budget and
    the best fit so far, and the random generator `rng`. The head of each method's file cites its
    paper, and says what had to be assumed.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> list(pv.OPTIMIZERS)[:5]
    ['de', 'bde', 'pde', 'pdde', 'deim']
    >>> problem = pv.benchmark("rtc_france")
    >>> pv.minimize(problem, "pde", max_evaluations=2000, size=30, scale=0.7).evaluations
    2000
    """


OPTIMIZERS = Optimizers({key: getattr(import_module(f"{__name__}.{key}"), key) for key in LABELS})
