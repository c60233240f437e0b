"""Set cover: greedy, exact, bounds and counting."""
