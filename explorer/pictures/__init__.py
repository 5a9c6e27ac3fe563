"""From results to marks. One file a kind of picture, for the views and for `save_figure` alike."""
