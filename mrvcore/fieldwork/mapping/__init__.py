"""What a map of the points shows, on a page or on paper."""
