"""Exporting: from rows to folders that other tools read."""
