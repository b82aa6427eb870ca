"""The parts of the page that compares sampling designs."""
