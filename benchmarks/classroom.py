"""Many tabs on one local server, beside a bare Panel page: `python -m benchmarks.classroom [arrival|replies|memory]`.

Thirty browsers would swamp the machine that they measure, so a tab here speaks Bokeh's protocol without drawing.
"""

import asyncio
import itertools
import json
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import psutil

from benchmarks.report import header, row, run
from core import select
from core.densities import GALLERY
from core.estimation.oracle import Truth
from explorer.description.controls import setting_to
from explorer.settings import SETTING
from tests.browser.driver import PANEL_SERVE, Server, serving
from tests.explorer.client import Client

CLASS, CROWD = 30, 100  # tabs
ROUNDS = 3  # of a class that arrives
MOVES, PERIOD = 15, 2.0  # for each busy tab, and the seconds from one to the next
DENSITY, N = "landscape", 10_000

EXPLORE = [sys.executable, "-c", "from explorer.cli import main; main()", "explore", "--no-show"]
BARE = "Bare Panel page"
ONE_PROCESS = "Explorer"
TWO_PROCESSES = "Explorer, 2 processes"
SERVERS = {
    BARE: ([*PANEL_SERVE, "benchmarks/bare_page.py"], "bare_page"),
    ONE_PROCESS: (EXPLORE, "explorer"),
    TWO_PROCESSES: ([*EXPLORE, "--processes", "2"], "explorer"),
}

# All that this benchmark knows of the pages is from here to the end of `set_slider`.

# A message that holds a surface, which is an array of at least 100 by 100 pixels.
PICTURE = r'shape\\?": ?\[\d{3,}, ?\d{3,}\]'
# How the sliders' labels begin.
BARE_SLIDER, SIZE, PENALTY = "Bare", "Sample size", "Penalty scale"
DEGREE_X, DEGREE_Y = "Highest degree in x", "Highest degree in y"
FACTORS = SETTING.scale.metadata["stops"]
SIZES = SETTING.n.metadata["stops"]
SETTINGS = {SIZE: SETTING.n, PENALTY: SETTING.scale, DEGREE_X: SETTING.r1, DEGREE_Y: SETTING.r2}


def error_text(error: float) -> str:
    """The true error, as the Overview writes it."""
    return f"{error:.3g}"


async def find_slider(client: Client, label: str) -> str:
    """The id of the bare page's slider. The explorer's have no models, and go by their labels."""
    if label in SETTINGS:
        return label
    message = await client.wait_for(f'"(label|title)": ?"{label}')
    for model in _dictionaries(json.loads(message)):
        attributes = model.get("attributes", {})
        if str(attributes.get("label") or attributes.get("title")).startswith(label):
            return model["id"]
    raise LookupError(f"No model has the label {label!r}.")


async def set_slider(client: Client, slider: str, stop: int) -> None:
    """Send what a browser sends when the slider is moved to its stop of this number."""
    if setting := SETTINGS.get(slider):
        gesture = setting_to(**{setting.name: setting.metadata["stops"][stop]})
        await client.tell_page(type="gestures", gestures=[gesture])
    else:
        await client.send_event({"kind": "ModelChanged", "model": {"id": slider}, "attr": "value", "new": stop})


def _dictionaries(node: Any) -> Iterator[dict]:
    if isinstance(node, dict):
        yield node
        node = list(node.values())
    if isinstance(node, list):
        for child in node:
            yield from _dictionaries(child)


class Move(NamedTuple):
    label: str
    stop: int
    expected: str  # some text of the right reply


@contextmanager
def _idle_server(name: str) -> Iterator[tuple[Server, str]]:
    """A new server and its page's address, once it has served one tab and finished warming up."""
    command, route = SERVERS[name]
    with serving(command) as server:
        url = f"http://127.0.0.1:{server.port}/{route}"
        asyncio.run(_open_together(url, name, 1))
        _wait_until_idle(server, seconds=4)
        yield server, url


def _wait_until_idle(server: Server, seconds: float) -> None:
    parent = psutil.Process(server.process.pid)

    def seconds_worked() -> float:
        return sum(process.cpu_times().user for process in [parent, *parent.children()])

    while True:
        before = seconds_worked()
        time.sleep(seconds)
        if seconds_worked() - before < 0.05 * seconds:
            return


async def _open(url: str, name: str) -> Client:
    """A tab that has its picture and its controls."""
    client = Client()
    await client.open(url)
    await client.wait_for(PICTURE)
    await client.wait_for(BARE_SLIDER if name == BARE else PENALTY)
    return client


async def _open_together(url: str, name: str, tabs: int) -> list[float]:
    """The seconds that each tab took to open."""
    start = time.perf_counter()
    seconds = []
    clients = []
    for opening in asyncio.as_completed([_open(url, name) for _ in range(tabs)]):
        clients.append(await opening)
        seconds.append(time.perf_counter() - start)
    for client in clients:
        client.close()
    return seconds


def arrival() -> None:
    """A class opens the page at the same moment, with empty browser caches. Each figure is a median over the rounds."""
    header(
        "Server",
        "A lone tab, s",
        f"The first of {CLASS}, s",
        "Over a lone tab",
        f"The last of {CLASS}, s",
        "Over the bare page's last",
    )
    lasts = {}
    for name in SERVERS:
        lone_tabs = []
        classes = []
        with _idle_server(name) as (server, url):
            for _ in range(ROUNDS):
                for tabs, results in (1, lone_tabs), (CLASS, classes):
                    results.append(asyncio.run(_open_together(url, name, tabs)))
                    _wait_until_idle(server, seconds=1)
        lone = np.median(lone_tabs)
        first = np.median(np.min(classes, axis=1))
        last = lasts[name] = np.median(np.max(classes, axis=1))
        row(name, f"{lone:.2f}", f"{first:.2f}", f"{first / lone:.1f}", f"{last:.1f}", f"{last / lasts[BARE]:.1f}")


@cache
def _explorer_moves(seed: int) -> list[Move]:
    """Random moves of three sliders. Each changes the estimate, so that the page must answer with a new picture."""
    rng = np.random.default_rng(seed)
    points = GALLERY[DENSITY].sample(N, seed)
    truth = Truth(GALLERY[DENSITY])

    def error_at(stops: dict[str, int]) -> str:
        selection = select(points, max_degree=(stops[DEGREE_X], stops[DEGREE_Y]))
        penalty = selection.penalty.scaled(FACTORS[stops[PENALTY]])
        return error_text(truth.error(selection.with_penalty(penalty).estimate))

    choices = {PENALTY: range(9, 20), DEGREE_X: range(7), DEGREE_Y: range(7)}
    stops = {PENALTY: FACTORS.index(1), DEGREE_X: 3, DEGREE_Y: 3}
    shown = error_at(stops)
    moves = []
    while len(moves) < MOVES:
        label = str(rng.choice(list(choices)))
        stop = int(rng.choice(choices[label]))
        error = error_at(stops | {label: stop})
        if error != shown:
            stops[label] = stop
            shown = error
            moves.append(Move(label, stop, error))
    return moves


def _moves(name: str, seed: int) -> list[Move]:
    if name == BARE:
        return [Move(BARE_SLIDER, stop, "") for stop in range(1, MOVES + 1)]
    return _explorer_moves(seed)


async def _move(client: Client, slider: str, stop: int) -> float:
    """The seconds until the new picture has come."""
    already = len(client.received)
    start = time.perf_counter()
    await set_slider(client, slider, stop)
    await client.wait_for(PICTURE, already)
    return time.perf_counter() - start


async def _student(client: Client, moves: list[Move], sliders: dict[str, str], delay: float) -> list[tuple]:
    """For each move, the seconds that its reply took and whether it was right."""
    await asyncio.sleep(delay)
    results = []
    for move in moves:
        client.received.clear()
        seconds = await _move(client, sliders[move.label], move.stop)
        await asyncio.sleep(max(PERIOD - seconds, 0.1))
        # A pattern that starts with plain text is found quickly, which leaves the cores to the server.
        text = re.escape(move.expected)
        match = re.search(rf"{text}(?<!\w{text})\b", " ".join(client.received))
        results.append((seconds, match is not None))
    return results


async def _large_samples(url: str) -> None:
    """A neighbour who never rests, with up to a million points."""
    client = await _open(f"{url}?n={SIZES[-1]}", ONE_PROCESS)
    size = await find_slider(client, SIZE)
    degree = await find_slider(client, DEGREE_X)
    for turn in itertools.count():
        await set_slider(client, degree, turn % 7)
        await _move(client, size, len(SIZES) - 2 + turn % 2)


async def _monte_carlo(url: str) -> None:
    """A neighbour who watches the Risk view."""
    await Client().open(f"{url}?view=risk&n={SIZES[-1]}")
    await asyncio.Event().wait()


async def _busy_class(url: str, name: str, tabs: int, neighbour: Any) -> list[tuple]:
    """Each tab has a sample of its own, so that none finds another's results in the server's cache."""
    plans = [_moves(name, seed) for seed in range(tabs)]
    delays = np.random.default_rng(0).uniform(0, PERIOD, tabs)
    students = []
    for seed, moves in enumerate(plans):
        client = await _open(f"{url}?density={DENSITY}&n={N}&seed={seed}", name)
        sliders = {label: await find_slider(client, label) for label in {move.label for move in moves}}
        students.append(_student(client, moves, sliders, delays[seed]))
    await asyncio.sleep(1)
    disturbing = neighbour and asyncio.create_task(neighbour(url))
    results = await asyncio.gather(*students)
    if disturbing and not disturbing.cancel():
        disturbing.result()  # it has failed
    return list(itertools.chain(*results))


def replies() -> None:
    """Every tab moves a slider every two seconds. Each row has a new server, with nothing in its cache."""
    header(
        "Server",
        "Tabs",
        "Median reply, ms",
        "95th percentile, ms",
        "Over a lone tab's",
        "Wrong replies",
        "Server errors",
    )
    cases = [
        (BARE, 1, None, ""),
        (BARE, CROWD, None, ""),
        (ONE_PROCESS, 1, None, ""),
        (ONE_PROCESS, CLASS, None, ""),
        (ONE_PROCESS, CLASS, _large_samples, ", and one busy with 10⁶ points"),
        (ONE_PROCESS, CLASS, _monte_carlo, ", and one Monte Carlo"),
        (ONE_PROCESS, CROWD, None, ""),
        (TWO_PROCESSES, CROWD, None, ""),
    ]
    for name, tabs, neighbour, remark in cases:
        with _idle_server(name) as (server, url):
            seconds, is_right = np.transpose(asyncio.run(_busy_class(url, name, tabs, neighbour)))
            errors = server.log.count("Traceback")
        median, high = 1000 * np.quantile(seconds, [0.5, 0.95])
        if tabs == 1:
            lone = high
        row(name, f"{tabs}{remark}", f"{median:.0f}", f"{high:.0f}", f"{high / lone:.1f}", sum(is_right == 0), errors)


def memory() -> None:
    """Every tab draws its own sample, so the cache fills. Closed tabs are noticed sooner than by default."""

    async def visit(url: str, seeds: range) -> None:
        for seed in seeds:
            client = await _open(f"{url}?n=100000&seed={seed}", ONE_PROCESS)
            await _move(client, await find_slider(client, DEGREE_X), 1)
            client.close()

    command = [*PANEL_SERVE, "explorer", "--check-unused-sessions", "1000", "--unused-session-lifetime", "3000"]
    sizes = []
    with serving(command) as server:
        for first in range(0, 200, 25):
            asyncio.run(visit(server.url, range(first, first + 25)))
            time.sleep(5)
            sizes.append(psutil.Process(server.process.pid).memory_info().rss >> 20)
    header("Tabs opened and closed", *map(str, range(25, 201, 25)))
    row("Server memory, MB", *sizes)


if __name__ == "__main__":
    run(arrival, replies, memory)
