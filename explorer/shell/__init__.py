"""The live page on the server. `page` is what Panel serves: a channel between the browser and a `tab`.

A tab holds the settings, and follows the user's gestures. Its `drawing` keeps the screen up to date with them.
"""
