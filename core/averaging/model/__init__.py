"""The fitted density, in a form that does not depend on how it was fitted.

The density is a sum of `patches`, each a combination of `hats`. `model` sets it on the data's axes and gives it tails,
`quantiles` inverts its distribution function, and `model_file` stores it.
"""
