"""Where the table stands on a sheet that was laid out for people.

1. `locating` chooses the sheet, and the row of column names.
2. `header` names the columns, with their units.
3. `body` takes the rows below, up to any `other_tables`, but for `notes` and `summary_rows`. A
   summary is known by its label, or by its arithmetic, which `coincidences` weighs.

Each step judges by what is `usual` in the table.
"""
