"""The parts of the Economics page."""
