"""The estimates that the ensemble averages. Each takes the histogram of one region, and gives a `candidate`.

- `cycle_spinning` is the paper's estimator, averaged over shifted grids. It takes its rectangles from `intervals`, and
  weighs their `degrees` and `partitions`.
- `rotations` does the same on rotated grids.
- `parametric` weighs a `normal_mixture`, fitted by `em`, against a heavy-tailed `student` law. Both work on a `mesh`.
- `kernel` is a Gaussian kernel estimate with a bias correction.
"""
