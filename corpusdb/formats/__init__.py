"""Annotation formats, one a module, to and from one Annotation type."""
