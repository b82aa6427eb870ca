"""From the parts of a request to checked samples."""
