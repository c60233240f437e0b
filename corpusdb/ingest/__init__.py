"""Importing: from folders of recordings and annotation to rows."""
