"""The public API, one module a use. Each imports its use lazily, so that start-up stays short."""
