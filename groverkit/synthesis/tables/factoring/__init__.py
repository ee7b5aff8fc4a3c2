"""The factoring method: an XOR of products whose common factors are computed only once.

`method` is the way in, and `search` is its beam search. `states` defines a state of that search and
how a move changes it, and `toggles` lists the moves that are worth trying.
"""
