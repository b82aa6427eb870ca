"""Settings of the process that runs the tests."""

import gc
import os

# The workers already fill the cores, and idle BLAS threads spin. NumPy reads this when it loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")

# As in the command: the libraries' many lasting objects are not worth searching for garbage.
gc.set_threshold(100_000)
