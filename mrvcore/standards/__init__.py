"""What each standard deducts and demands, for plans and results alike."""
