"""One file a view: its layout, and the layers that keep it up to date."""
