"""From a request to checked samples. `campaigns.prepare` takes these steps in order.

1. Read each campaign: `batches`, `scale`, `dates` (with `days`), and `visits` for all three.
2. Describe the land: `maps`, `cover` and `strata`, which together make the `setting`.
3. Build each campaign's sample: `locating`, `covariates` and `repeats`, used by `building`.
   The result is a `samples.CheckedSample`.
4. Test what the estimate assumes: `column_roles`, `assumptions` and `selection`.
5. Compare the campaigns: `pairing`, `drawn`, `land_changes` and `starting_carbon`.

`pilot` stands apart. It reads a table as the population of a simulation.
"""
