"""How the answer moves with the assumptions, and where it switches."""
