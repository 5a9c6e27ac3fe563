"""Adaptive approximation of a known function (Section 2): levels -> best polynomial on a cell -> refinement."""
