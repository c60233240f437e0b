"""Tibetan: syllables, their components, and the units to speak them from."""
