"""What every estimate assumes: a row is one sample, of one campaign, to one depth, with one chance.

`label_checks` runs `sample`, `campaign`, `depth`, `falling`, `gaps` and `chance`, which each look
for a column that says otherwise. `value_checks` runs `copies`, `plans`, `kinds` and `alike`, which
need no heading's words: they put the `measurements` and the rows' `groupings` to `group_tests`.
"""
