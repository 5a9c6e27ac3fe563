"""From a description to something to look at.

For a browser, `frames` joins the markup of `html` and the plots of `glyphs`; the scripts in `explorer/browser` show a
frame, whether it comes from the server or lies in a saved page. `paper` draws pictures with Matplotlib, and `notebook`
with HoloViews.
"""
