"""Circuits that the methods are built from.

- `products` is the way in to the gates with many controls. `rotations` builds those on one target,
  in the forms that `cheapest_forms` chooses. `cascades` and `peeling` build phases without
  ancillas.
- `long_cubes` flips the sign on a list of long products, so that they share gates.
- `parity_networks` builds circuits of CX and phase gates. `tour_search` and `parity_search` shorten
  them.
"""
