"""Steps 1 and 2 of Section 3.4, done fast: the means of Phi and of Phi^2 on every dyadic rectangle.

The definition would visit every point for every rectangle. Here each point is visited once, and each rectangle once.
This package only computes the table that `core.estimation.moments` defines, so the method can be understood without it.

A rectangle's *raw moments* are the sums over its points of prod_l Q_{j_l}(t_l), for every j <= 2 r*, where t is the
point's place in the rectangle, from -1 to 1 along each axis. Powers of x would be simpler, but their digits would
cancel. The work has four steps:

1. `strips` sorts the points along the first axis, so that the next steps work within the processor's cache.
2. `summing` adds each point to the raw moments of its finest cell.
3. `merging` gets the raw moments of every larger rectangle from those of its two halves.
4. `recording` turns raw moments into entries of the table. Phi^2 has twice Phi's degree, which is why j goes to 2 r*.

Read `plan` first, which defines slabs and strips and how they are laid out. Then `traversal` runs the steps.
"""
