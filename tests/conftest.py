import gc


def pytest_collection_finish():
    """The imported libraries hold so many objects that every full collection would take long to walk through them."""
    gc.freeze()
