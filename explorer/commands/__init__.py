"""One file for each command of `dyadic`."""
