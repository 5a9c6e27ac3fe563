"""From the settings to what is plotted. Nothing here draws.

    origins -> datasets -> fitting (moments, then selection) -> estimators -> surfaces

A stage is a function of a small frozen value, which holds the value of the stage before and is its own cache key.
An origin is such a value: the recipe for a dataset.
`of(settings)` makes the others. Axis `transforms` say what the unit square means in the data's units.
"""
