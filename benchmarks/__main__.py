"""`make bench`, or `make bench ONLY="study room"`. docs/performance.md has the results."""

import importlib
import sys

NAMES = ("study", "scaling", "raster", "pages", "economics", "room")
NAMES += ("opening", "forest", "coverage", "learners", "matching")
NAMES += ("designs", "fieldwork", "variograms", "clusters")

for name in sys.argv[1:] or NAMES:
    if name not in NAMES:
        sys.exit(f"The benchmarks are {', '.join(NAMES)}.")
    print(f"\n{name}", flush=True)
    importlib.import_module(f"benchmarks.{name}").run()
