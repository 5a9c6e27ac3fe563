"""One file a kind of picture. `show` returns the changes that draw new data; it touches nothing itself."""
