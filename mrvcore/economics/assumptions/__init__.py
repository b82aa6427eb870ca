"""The inputs of a scenario, by topic. Their names and defaults never change: links omit them."""
