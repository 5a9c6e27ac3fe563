"""Run for each tab by `panel serve explorer`."""

from explorer.shell.page import Page

Page().layout.servable(title="Dyadic Explorer")
