"""What a view says that it shows, as plain frozen values. Nothing here computes an estimate or draws a pixel.

A `View` (in `panels`) arranges named panels. A panel's content is a picture made of `marks`, some `text`, and the
numbers behind them. `controls` name the gestures that change the settings. A `screen` is a view with all that surrounds
it. The package `render` turns these into a page, a figure or a notebook's plot.
"""
