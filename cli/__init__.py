"""The corpusdb command. Each command parses, calls the public API, and prints."""
