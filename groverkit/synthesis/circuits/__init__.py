"""Circuits as plain lists of gates, and the constructions that methods share."""
