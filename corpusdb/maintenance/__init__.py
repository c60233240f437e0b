"""Keeping a corpus whole: backup, restore, verification and removal."""
