"""The words of a recorded frame, without the advice that only the live page lets one follow."""

import re
from html import escape

# These sentences of the views send the reader to a control. They are spelled out whole, since a user's own words can
# start in the same way: a table of prices has the columns Open and Change.
ADVICE = (
    "Change a setting, or press Reset.",
    "Choose a file in the sidebar.",
    "Choose a test density.",
    "Choose another column, or fewer columns.",
    "Choose any other under Group shown.",
    "Choose it under Weights.",
    "Choose one under Data.",
    "Choose one under Group shown.",
    "Choose other groups, or none.",
    "Choose others under Columns.",
    "Choose them under Columns.",
    "Drag over the cells to spray points, and watch the cells follow.",
    "Lower J* or raise n.",
    "Lower r* to go deeper.",
    "Move any control: the pinned side stays.",
    "Open one group, with its cells and checks",
    "Open one to see why.",
    "Open the pair, and Check says by how much.",
    "Raise the penalty, or lower the depth J*.",
    "Raise the penalty.",
    "Undo a stroke, or clear the square.",
)
_ADVICE = re.compile(" ?(" + "|".join(re.escape(escape(sentence)) for sentence in ADVICE) + ")")


def without_advice(markup: str) -> str:
    """A lesson's own words come before the stage, and stay as they are.

    >>> without_advice('<p>Raise the penalty.</p><div class="stage"><p>They are too many. Raise the penalty.</p>')
    '<p>Raise the penalty.</p><div class="stage"><p>They are too many.</p>'
    """
    before, stage, rest = markup.partition('class="stage"')
    return before + stage + _ADVICE.sub("", rest)
