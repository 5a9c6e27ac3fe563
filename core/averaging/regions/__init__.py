"""Adaptive refinement: which boxes need a finer histogram than the cube has.

Read `nesting` first. It marks the bins of a region by a test of `curvature`, covers the marks with `boxes`, and makes
each box a region in turn. The regions' fits are joined by `windows`, a partition of unity.
"""
