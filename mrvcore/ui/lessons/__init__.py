"""Lessons of one idea each, and a glossary."""
