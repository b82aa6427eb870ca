"""What every estimate assumes: a row is one sample, of one campaign, to one depth, with one chance.

`checks` runs them all. `sample`, `campaign`, `depth` and `chance` each look for a column that says
otherwise, by its heading and its labels. `copies`, `gaps` and `value_patterns` need no words. The
last tests the measurements against the `groupings` of the rows, with `group_tests`.
"""
