"""From users' files to a checked estimate. A page and its command both call `analyse`."""
