"""The inputs of a scenario, by topic. Their names and defaults never change: links omit them.

To add an input:

1. Declare it in one of the classes here. That gives it a flag, a place in links and a row in the
   brief. Its default must change no result.
2. Name it in `_ADDED` in `scenario_file.py` under a new version, and add a file of that version to
   `tests/data`.
3. Give it a box, which is one line in `mrvcore/ui/economics/inputs.py`.
"""
