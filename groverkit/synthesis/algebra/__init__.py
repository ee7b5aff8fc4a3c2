"""Computing with truth tables, cubes and phase polynomials."""
