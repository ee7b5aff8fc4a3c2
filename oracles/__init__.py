"""Ready-made problems, as ordinary input files."""
