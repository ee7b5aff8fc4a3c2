"""Oracles with several outputs."""
