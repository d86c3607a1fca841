"""Read I-V curves from files as people and instruments save them.

1. A file becomes sheets of cells (`sheets`, with `decoding`, `grids` and `trees`).
2. Each layout proposes `blocks` of numbers under their labels (`upright`, with `rows` and
   `headers`; `layouts`; `lists`).
3. In each block, labels or shape pick pairs of columns (`columns`, `labels`, `shapes`).
4. The proposal with the best evidence is kept (`tables`), or the file is refused (`refusals`).
5. A pair gets its name and its facts (`traces`, `names`, `titles`, `facts`), then its units
   (`units`), and is cut into sweeps (`sweeps`). Averages of other curves are left out (`derived`).
6. Whatever is left over and looks like a curve gets a warning (`unread`).

`curves` runs these steps. Wherever one has a choice, it prefers what looks like a solar cell.
"""

from pvlib_lite.reading.curves import read_curves

__all__ = ["read_curves"]
