"""Signals: decoding, pitch, measurement, pitch and length change, joins."""
