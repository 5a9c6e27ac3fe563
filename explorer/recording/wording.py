"""The words of a recorded frame, without the advice that only the live page lets one follow."""

import re

# A message or a note says what happened, and then what to do. The second is a sentence that starts like one of these.
_ADVICE = re.compile(
    r"(^|(?<=\.) )"
    r"(Change|Choose|Drag over|Lower|Move any|Open|Raise|Switch on|Tick|Undo) "
    r".*?\.(?= |$)"
)
# A lesson's own words are in a paragraph without a class, and stay as they are.
_PARAGRAPH = re.compile(r'(<p class="(?:message|lead|note)"[^>]*>)([^<]*)')


def without_advice(markup: str) -> str:
    """Without the sentences that send the reader to a control.

    >>> without_advice('<p class="note">There are 9,000 cells. Raise the penalty. Drag to turn them.</p>')
    '<p class="note">There are 9,000 cells. Drag to turn them.</p>'
    """
    return _PARAGRAPH.sub(lambda found: found[1] + _ADVICE.sub("", found[2]), markup)
