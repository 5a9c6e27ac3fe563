"""Read by `panel serve explorer`."""

from explorer.warmup import warm_up


def on_server_loaded(_: object) -> None:
    warm_up()
