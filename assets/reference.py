"""Writes docs/reference.md from the docstrings of the public names: `python -m assets.reference`."""

import inspect
import re
import textwrap
from functools import cached_property
from pathlib import Path

import core
import explorer
from core.checking import Anisotropy
from core.modes import Peak
from explorer.export import save_view
from explorer.figures import save_figure

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"
HEAD = "# Reference\n\nThe public names, from their docstrings. Bad input raises a `ValueError` with its cause.\n"
ORDER = [
    *("DyadicDensity", "select", "Selection", "Penalty", "PiecewisePolynomial"),
    *("anisotropy", "peaks", "approximate", "Refinement"),
]
RESULTS = (core.Selection, core.PiecewisePolynomial, core.Refinement, Anisotropy, Peak)
INTERNAL = {"nbytes", "on_cells"}


def _call(name: str, function: object) -> str:
    signature = inspect.signature(function)
    kept = [p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name not in ("self", "cls")]
    return name + str(signature.replace(parameters=kept, return_annotation=signature.empty))


def _parts(thing: object) -> tuple[list[str], dict[str, str]]:
    """The opening paragraphs of a docstring, and its NumPy-style sections by title. Examples are left out."""
    docstring = re.sub(r"\b([rJ])\*", r"\1\\*", inspect.getdoc(thing))
    opening, *rest = re.split(r"(?m)^(\w+)\n-{3,}\n", docstring)
    paragraphs = [" ".join(part.split()) for part in opening.strip().split("\n\n") if not part.startswith(">>>")]
    return paragraphs, {title: body for title, body in zip(rest[::2], rest[1::2], strict=True) if title != "Examples"}


def _entries(section: str) -> str:
    """A list of a section's entries, each of which is a line "name : type" or "type" above an indented description."""
    items = []
    for heading, description in re.findall(r"(?m)^(\S.*)\n((?: +.*\n?)+)", section):
        name, _, kind = heading.rpartition(" : ")
        label = f"`{name}` ({kind})" if name else kind
        item = f"- {label}: {' '.join(description.split())}"
        items.append(textwrap.fill(item, 120, subsequent_indent="  ", break_on_hyphens=False))
    return "\n".join(items)


def _text(thing: object) -> str:
    paragraphs, sections = _parts(thing)
    blocks = [textwrap.fill(paragraph, 120, break_on_hyphens=False) for paragraph in paragraphs]
    blocks += [f"{title}:\n\n{_entries(body)}" for title, body in sections.items()]
    return "\n\n".join(blocks)


def _members(kind: type) -> list[str]:
    """A table of the members that a few sentences describe, and a heading for each that has sections."""
    rows, headed = [], []
    for name, member in vars(kind).items():
        function = getattr(member, "__func__", member)
        is_attribute = isinstance(member, property | cached_property)
        is_ours = is_attribute or getattr(function, "__module__", "").startswith("core.")
        if is_ours and function.__doc__ and name not in INTERNAL and (name == "__call__" or name[0] != "_"):
            spelled = name if is_attribute else _call(name.replace("__call__", "f"), function)
            paragraphs, sections = _parts(function)
            if sections:
                headed += ["", f"### `{spelled}`", "", _text(function)]
            else:
                rows.append(f"| `{spelled}` | {' '.join(paragraphs)} |")
    table = ["", "| Member | |", "| --- | --- |", *rows] if rows else []
    return table + headed


def _section(name: str, thing: object) -> str:
    heading = name if thing in RESULTS else _call(name, thing)
    members = _members(thing) if isinstance(thing, type) else []
    return "\n".join([f"## `{heading}`", "", _text(thing), *members, ""])


def reference() -> str:
    sections = [_section(f"core.{name}", getattr(core, name)) for name in sorted(core.__all__, key=ORDER.index)]
    sections.insert(ORDER.index("peaks") + 1, _section("Peak", Peak))
    sections.insert(ORDER.index("anisotropy") + 1, _section("Anisotropy", Anisotropy))
    sections += [_section(f"explorer.{name}", getattr(explorer, name)) for name in explorer.__all__]
    sections.append(_section("explorer.figures.save_figure", save_figure))
    sections.append(_section("explorer.export.save_view", save_view))
    return "\n".join([HEAD, *sections])


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
