"""What every estimate assumes: a row is one sample, of one campaign, to one depth, with one chance.

`checks` runs them all. `sample`, `campaign`, `depth` and `chance` each look for a column that says
otherwise, by its heading and its labels. `copies`, `falling`, `gaps`, `plans`, `kinds` and `alike`
need no words. The last three put the `measurements` and the `groupings` of the rows to the
`group_tests`.
"""
