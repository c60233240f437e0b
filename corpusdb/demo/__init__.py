"""The demo: bulletins assembled from isolated syllables, to import and to speak from."""
