"""Lab sheets, and the carbon stocks that follow from them."""
