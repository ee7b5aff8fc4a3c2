"""The parity method: a sign flip built from phases on XORs of wires.

`method` is the way in. `holds` lowers the number of phases, by XORing a product of a few variables
onto one wire for part of the circuit.
"""
