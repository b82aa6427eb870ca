"""An analysis in plain words, the same on the page, in the report and on the command line."""
