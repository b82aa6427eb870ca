"""What is said about drawn points: to whoever drew them, and to the crew that visits them."""
