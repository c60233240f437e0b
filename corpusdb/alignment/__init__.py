"""Timing transcripts with a model learnt from the corpus's own audio."""
