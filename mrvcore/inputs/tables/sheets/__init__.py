"""From a file to sheets of text.

`opening` passes the file to `text` (with `decoding`), `workbook` (with `appearance`) or `points`.
Each of them gives a `raw_sheet.RawSheet`.
"""
