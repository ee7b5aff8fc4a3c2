"""The ESOP method: write the function as an XOR of products, and flip the sign for each product.

`method` is the way in. `exorlink` makes the ESOP cheaper. `toggle_tree` is the data structure for
products that share factors, and `tree_gates` turns it into gates. The factoring method uses all
four.
"""
