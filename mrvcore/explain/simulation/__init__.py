"""What the simulations show, in verdicts and sentences."""
