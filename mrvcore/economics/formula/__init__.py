"""From one design and its sample sizes to a standard error, credits and a cash flow."""
