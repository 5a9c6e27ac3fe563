"""Names declared in lines that are addressed to a program: `@ …` in GROMACS's xvg files, and `#! …` in PLUMED's."""

import re

_PLUMED_FIELDS = re.compile(r"#! *FIELDS (.*)")
_GRACE_DIRECTIVE = re.compile(r"@ *(TYPE|title|[xy]axis|legend|s[0-9]+) ", re.IGNORECASE)
_GRACE_NAME = re.compile(r'@ *([xy]axis|s[0-9]+) +(?:label|legend) +"(.*)"')


def declared_names(lines: list[str]) -> dict[int, str] | None:
    """The names that the first lines of a file declare, by the column's position. None if it has no directives.

    >>> declared_names(['@ xaxis label "Time"', '@ yaxis label "nm"', '@ s0 legend "Rg"', '@ s1 legend "Rx"'])
    {0: 'Time', 1: 'Rg', 2: 'Rx'}
    """
    if fields := next(filter(None, map(_PLUMED_FIELDS.match, lines)), None):
        return dict(enumerate(fields[1].split()))
    if not any(map(_GRACE_DIRECTIVE.match, lines)):
        return None
    texts = {found[1]: found[2] for found in map(_GRACE_NAME.match, lines) if found}
    # The first column is drawn along x, and the others are the sets s0, s1, ... A lone set is named by the y axis.
    names = {0: texts.pop("xaxis", ""), 1: texts.pop("yaxis", "")}
    return names | {1 + int(data_set[1:]): legend for data_set, legend in texts.items()}
