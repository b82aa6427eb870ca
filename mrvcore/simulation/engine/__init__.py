"""`mrvcore.estimate`, specialised to run on millions of samples. Only this package knows Numba.

Start with `twin.py`. It computes in a page of plain NumPy what every loop here computes, and the
tests hold the loops to it. `layout.py` names the figures that they all return.

    entry.py                what the rest of the simulation calls; it picks one of these four:
      simple_samples.py       simple random samples
      large_samples.py        the same in one pass, for large samples without the jackknife
      stratified_samples.py   stratified samples with one covariate
      stratified_batches.py   stratified samples with several covariates, in NumPy
    random_words.py         NumPy's SFC64 generator, compiled
    lanes.py, prefetch.py   vector and cache instructions, written in LLVM
    compiling.py            the compiler's settings, and its cache on disk

The compiler may reorder sums, so any edit to a loop can move a seeded figure in its last digits.
"""
