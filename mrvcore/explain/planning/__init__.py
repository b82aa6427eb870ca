"""A plan in words: the verdict, the notes and warnings beside it, and its business case."""
