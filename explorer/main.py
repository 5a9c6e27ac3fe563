"""Run for each tab by `panel serve explorer`."""

from explorer.page import Page

Page().layout.servable()
