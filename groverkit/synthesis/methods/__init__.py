"""One synthesis method to a file. Each takes a `Task` and yields circuits for it."""
