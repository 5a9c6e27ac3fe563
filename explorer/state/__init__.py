"""What a tab is asked to show and what follows from it. Nothing here draws."""
