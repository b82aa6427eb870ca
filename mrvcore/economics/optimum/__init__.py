"""The best sample sizes for each design, and the design to recommend."""
