"""The `dyadic` command. Heavy imports wait until the arguments are known to be good."""

import argparse
import io
import re
import sys
from pathlib import Path
from typing import Any

from explorer.commands.interrupts import ending_at_ctrl_c

_EXPLORE = "Serve the explorer, and open it in a browser."
_COURSE = "Write the lessons as a site that needs no server and no network."
_FIT = "Fit a density to columns of a table."
_FORMATS = "It may be CSV, TSV, text, xlsx, Parquet or npy, plain or compressed."
_RANGE: dict[str, Any] = {"metavar": ("LOW", "HIGH"), "nargs": 2, "action": "append"}


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="dyadic", description="Density estimation by dyadic piecewise polynomials.")
    commands = top.add_subparsers(dest="command", required=True)
    _add_explore(commands.add_parser("explore", help=_EXPLORE, description=_EXPLORE))
    _add_course(commands.add_parser("course", help=_COURSE, description=_COURSE))
    _add_fit(commands.add_parser("fit", help=_FIT, description=_FIT))
    return top


def _add_explore(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", metavar="FILE", nargs="?", type=Path, help=f"Open the page with this table. {_FORMATS}")
    _add_lessons(command)
    add("--port", metavar="N", type=int, default=5006, help="Listen on this port. The default is 5006.")
    add(
        "--address",
        metavar="A",
        default="127.0.0.1",
        help="Listen on this address. The default, 127.0.0.1, serves this machine only. "
        "Give 0.0.0.0 to serve a class, and with it anyone on your network.",
    )
    add(
        "--host",
        metavar="NAME",
        action="append",
        default=[],
        help="Answer to this name too, such as that of a proxy in front of the server. Repeat it for several names.",
    )
    add(
        "--processes",
        metavar="N",
        type=int,
        default=1,
        help="Share the tabs among N processes, for a large class. Give at most one for each core. "
        "The default is 1, and Windows allows no more.",
    )
    add("--no-show", action="store_true", help="Do not open a browser.")


def _add_course(command: argparse.ArgumentParser) -> None:
    words = "Write to this folder, which must be new, empty or an earlier course. Students open its index.html."
    command.add_argument("out", metavar="OUT", type=Path, help=words)
    _add_lessons(command)


def _add_lessons(command: argparse.ArgumentParser) -> None:
    words = "Add the lesson files in this folder to the built-in lessons."
    command.add_argument("--lessons", metavar="FOLDER", type=Path, help=words)


def _add_fit(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", metavar="FILE", type=Path, help=f"Read this table. {_FORMATS}")
    add("--columns", metavar="NAME", nargs="+", help="Fit these columns. The default is the first two that vary.")
    add(
        "--weights",
        metavar="COLUMN",
        help="Weight the rows by this column. It holds log-weights if its name says so, as log_weight does; "
        "counts if all are whole numbers; and else importance weights.",
    )
    add(
        "--group",
        metavar="COLUMN",
        help="Fit each group of rows that share a label in this column, and draw the groups on one frame.",
    )
    add(
        "--bounds",
        **_RANGE,
        help="Give a column hard edges, and leave out the rows beyond them. Repeat it for the next column. "
        "Each end is a number, a date or auto.",
    )
    add("--json", action="store_true", help="Print the summary as one JSON object.")
    add("--out", metavar="MODEL", type=Path, help="Save the model as JSON. Each group gets a file of its own.")
    add("--plot", metavar="FIGURE", type=Path, help="Save a figure (.pdf, .svg or .png) or a page (.html).")
    add = command.add_argument_group("the look of --plot").add_argument
    add(
        "--limits",
        **_RANGE,
        help="Show only this part of a column, with no change to the fit. Repeat it for the second column. "
        "Each end is a number, a date or auto.",
    )
    add("--levels", metavar="MASS", nargs="+", help="Draw contours around these masses. The default is 50%% 90%%.")
    add("--title", metavar="TEXT", help="Give the figure this title.")
    add("--alone", action="store_true", help="Draw the density alone, without the paper's cells.")


def main(argv: list[str] | None = None) -> int:
    arguments = parser().parse_args(_with_negative_ends(sys.argv[1:] if argv is None else argv))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a column's name may be in any script
    try:
        with ending_at_ctrl_c():
            _run(arguments)
    except (ValueError, OSError, MemoryError) as error:
        print("dyadic:", " ".join(str(error).split()) or "Out of memory. Use fewer rows.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _with_negative_ends(words: list[str]) -> list[str]:
    """argparse would take an end such as -1e3 or -inf for an option, unless it holds a space."""
    ends = {place + step for place, word in enumerate(words) if word in ("--bounds", "--limits") for step in (1, 2)}
    return [word + " " * (place in ends and bool(re.match(r"-([0-9.]|inf)", word))) for place, word in enumerate(words)]


def _run(arguments: argparse.Namespace) -> None:
    if arguments.command == "explore":
        from explorer.commands.explore import explore

        explore(
            arguments.file,
            lessons=arguments.lessons,
            address=arguments.address,
            port=arguments.port,
            hosts=arguments.host,
            processes=arguments.processes,
            show=not arguments.no_show,
        )
    elif arguments.command == "course":
        from explorer.commands.course import course

        course(arguments.out, arguments.lessons)
    else:
        from explorer.commands.fit import fit
        from explorer.commands.fit_plot import Look

        fit(
            arguments.file,
            columns=arguments.columns,
            weights=arguments.weights,
            group=arguments.group,
            bounds=arguments.bounds or [],
            as_json=arguments.json,
            out=arguments.out,
            plot=arguments.plot,
            look=Look(arguments.limits or [], " ".join(arguments.levels or []), arguments.title, arguments.alone),
        )
