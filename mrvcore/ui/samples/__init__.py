"""The parts of the Your samples page."""
