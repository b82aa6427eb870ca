"""Tables as people save them: text files, workbooks and layers of points."""
