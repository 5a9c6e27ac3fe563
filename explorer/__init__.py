"""The page: settings -> results -> views. Nothing in this package is public but its command and its links."""
