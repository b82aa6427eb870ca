"""Five lessons of one idea each, and a glossary."""
