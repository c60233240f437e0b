"""Designing recording scripts that cover the language."""
