"""Checking a circuit against a function."""
