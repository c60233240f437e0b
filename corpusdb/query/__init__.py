"""Asking: SQL, set expressions, concordances, covers, statistics and plots."""
