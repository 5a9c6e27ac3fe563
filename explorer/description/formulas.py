"""The controls of a typed formula."""

from core.formulas import DENSITY_HELP, FUNCTION_HELP
from explorer.description.controls import Control, FormulaBox, Menu
from explorer.settings import SETTING, Setting, Settings
from explorer.stages.formulas import Role, examples_for, reading_of, text_of


def formula_controls(s: Settings, role: Role) -> list[Control]:
    """A menu of examples and a box to type in, if the setting named `role` asks for a formula."""
    if getattr(s, role) != "formula":
        return []
    setting: Setting = SETTING.formula
    text = text_of(s.formula, role)
    titles = {example: title for title, example in examples_for(role).items()}
    titles.setdefault(text, "Your own")
    _, mistake, reason = reading_of(text, role)
    rules = DENSITY_HELP if role == "density" else FUNCTION_HELP
    return [
        Menu(setting.name, text, "Example to start from", options=tuple(titles.items())),
        FormulaBox(setting.name, text, setting.label, setting.doc, mistake=mistake, reason=reason, rules=rules),
    ]
