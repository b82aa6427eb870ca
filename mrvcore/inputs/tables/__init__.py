"""Tables as people save them: text files, workbooks and layers of points.

`reader.Source.table` takes a file through these steps:

1. `sheets/` turns the file into sheets of text.
2. `layout/` chooses the sheet, names its columns, and tells the samples from notes and summaries.
3. `analytes` gives each analyte a column, where a lab gave it rows.
4. `joining` adds the columns of other tables.

The result is a `table.Table`, which still holds text. A column becomes `numbers` when it is asked
for, and `quantities` converts it from its unit (`headings`, `row_units`). `proposals` says which
column is probably which, and `spares` drops the spare points that nobody sampled.
"""
