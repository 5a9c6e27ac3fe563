"""Small line drawings for buttons. They are part of the markup, so the page fetches no font."""

_PATHS = {
    "menu": "M4 6h16M4 12h16M4 18h16",
    "link": "M10 7H7a5 5 0 0 0 0 10h3M14 7h3a5 5 0 0 1 0 10h-3M8 12h8",
    "reset": "M4 4v5h5M4.6 9A8 8 0 1 1 4.3 14",
    "present": "M3 4h18v12H3zM12 16v4M8 20h8",
    "theme": "M20 14.5A8.5 8.5 0 1 1 9.5 4a7 7 0 0 0 10.5 10.5z",
    "close": "M6 6l12 12M18 6L6 18",
    "download": "M12 4v11M7 10l5 5 5-5M5 20h14",
    "whole": "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
    "dice": "M5 5h14v14H5zM9 9h.01M15 9h.01M12 12h.01M9 15h.01M15 15h.01",
    "pin": "M8 4h8M9 4v6l-3 4h12l-3-4V4M12 14v7",
    "first": "M6 6v12M18 6l-7 6 7 6",
    "previous": "M15 6l-7 6 7 6",
    "play": "M8 5l11 7-11 7z",
    "pause": "M9 6v12M15 6v12",
    "next": "M9 6l7 6-7 6",
    "last": "M18 6v12M6 6l7 6-7 6",
}


def icon(name: str) -> str:
    return f'<svg class="icon {name}" viewBox="0 0 24 24" aria-hidden="true"><path d="{_PATHS[name]}"/></svg>'
