"""The page without its server: the frames of some settings, and the gestures that lead from one to another.

`states` draws a frame as the live page does. `subsets` thins the values of a control, and `graph` follows the gestures
until a budget is spent. `exercise` is the table for cutting cells by hand, whose states are too many to list. `archive`
packs it all for `browser/playback.js`, in the `wording` of a page that lacks the other controls, and `document` is the
HTML around that.
"""

from explorer.recording.archive import Archive
from explorer.recording.document import bokeh_script, document, script_value
from explorer.recording.exercise import check_exercise
from explorer.recording.graph import Budget, Graph, Route, explore
from explorer.recording.states import States
from explorer.recording.subsets import Subset, gesture_for, some_steps

__all__ = [
    "Archive",
    "Budget",
    "Graph",
    "Route",
    "States",
    "Subset",
    "bokeh_script",
    "check_exercise",
    "document",
    "explore",
    "gesture_for",
    "script_value",
    "some_steps",
]
