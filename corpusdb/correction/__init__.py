"""Correcting together: edits, history, accounts and review."""
