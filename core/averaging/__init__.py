"""The paper's estimator averaged over shifted grids, and `DyadicDensity`, which applies it to data in any units."""
