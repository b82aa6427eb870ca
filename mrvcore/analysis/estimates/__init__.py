"""From prepared samples to a result, in this order of work.

1. `fitting` applies every estimator to one sample, and `learned` adds a learned model.
2. `periods` compares the campaigns: from the first to the last, and from each to the next.
3. `domains` estimates each part of the area, such as a farm.
4. `checks` warns about one sample, and `change_checks` about a comparison.
5. `result` runs these steps and holds the answer. Pages and commands both call its `analyse`.
6. `crediting`, `next_campaign`, `description` and `figures` say what follows from that answer.
"""
