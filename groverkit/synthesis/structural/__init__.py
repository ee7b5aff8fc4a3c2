"""Oracles built from a formula as it is written, without solving it."""
