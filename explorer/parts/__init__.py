"""The pieces that views are built from, other than plots."""
