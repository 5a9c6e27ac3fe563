"""What a fit leaves behind, whatever the method.

The density is a sum of `patches`, each a combination of `hats`. `model` sets it on the data's axes and gives it tails,
`quantiles` inverts its distribution function, and `model_file` stores it.
"""
