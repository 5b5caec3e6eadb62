"""Finding the best plan, and proving it. The only package that imports SCIP.

`job.py` asks a solver its questions: `decomposition.py` by default, or `full_mip/`.
docs/algorithm.md has the mathematics.
"""

import os

# On Windows, the Fortran runtime in SCIP's wheel would otherwise abort the process on Ctrl-C.
os.environ.setdefault("FOR_DISABLE_CONSOLE_CTRL_HANDLER", "1")
