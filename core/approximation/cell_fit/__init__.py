"""The best polynomial on a cell and its error, which Section 2.2 takes as given and a program has to compute.

Read `best_polynomials` first. It starts every cell with `least_squares`, which settles the norm q = 2. For any other
finite q, `least_powers` improves that fit. For the sup norm, `minimax` does, by the `simplex` method, after `extrema`
has found the highest and lowest points of the residual.

All of them see the function in the same way. A cell is divided into `panels`, and each panel has the nodes of a
`quadrature` rule. `sampling` calls the function at those nodes, and `node_values` keeps the values for the solvers.
Thousands of cells are fitted at once, by the matrix products of `stacks`.
"""
