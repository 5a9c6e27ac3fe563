"""What is on screen, as a function of the settings alone: a view, and as much of it as a lesson's step names."""

from explorer.description.controls import Button, Control, Player, control_for, unfolded
from explorer.description.panels import Group, Panel, View
from explorer.description.screen import Guide, Screen
from explorer.lessons import LESSONS, Question, course
from explorer.lessons.writing import step_text
from explorer.settings import SETTING, VIEWS, Settings
from explorer.stages.groups import overlaid
from explorer.stages.pairs import Pairs
from explorer.stages.window import window_of
from explorer.views import view_of

WELCOME = "New here? The lessons show how the method chooses. You need only know what a histogram is."
ENDING = "That was the last lesson. Every control is now yours: try another density, or your own file under Data."


def screen_of(s: Settings, welcoming: bool = False) -> Screen:
    """`welcoming` points a first visitor to the first lesson."""
    view = view_of(s)
    scene = course.scene_of(s)
    named = scene.panels if scene else None
    layout = view.layout if named is None or s.whole else view.layout.only(named)
    warnings = []
    if named and not layout.parts:
        warnings.append(f"These data have no panel “{named[0]}”, so the whole view is shown.")
        layout = view.layout
    is_focused = layout is not view.layout

    # The step's controls stand in its guide, unless they are in sight already.
    has_sidebar = not (is_focused or s.present)
    in_sight = {setting for panel in layout.panels() for setting in panel.settings}
    if has_sidebar:
        in_sight |= {control.setting for control in unfolded(view.sidebar)}
    wanted = [name for name in (scene.controls if scene else []) if name not in in_sight]
    hidden = [panel for panel in view.layout.panels() if panel.settings & set(wanted)]
    controls = tuple(control for name in wanted for control in _controls_named(name, view, hidden, s))

    shown_controls = frozenset(scene.controls) if scene and is_focused else None
    of_panels = [control for panel in layout.panels() for control in panel.controls]
    players = [
        control.setting
        for control in (*controls, *of_panels)
        if isinstance(control, Player) and (shown_controls is None or control.setting in shown_controls)
    ]

    return Screen(
        view=s.view,
        views=_views(s),
        layout=layout,
        shown_controls=shown_controls,
        sidebar=view.sidebar,
        sidebar_open=has_sidebar,
        guide=_guide(s, is_focused, controls, can_widen=named is not None) or (_welcome() if welcoming else None),
        unseen=(view.remarks, *(panel.recipe for panel in hidden)),
        warnings=tuple(warnings),
        files=_files(s, layout, has_player=bool(players)),
        step=step_text(s, (panel.name for panel in layout.panels()), scene.controls if scene else players),
        figure_controls=(control_for(SETTING.title, s, longest=200),),
        lessons=tuple((name, lesson.title) for name, lesson in LESSONS.items()),
        window=window_of(s.zoom),
        dark=s.theme == "dark",
        present=s.present,
    )


def _views(s: Settings) -> tuple[str, ...]:
    """Pairs is offered only where there is more than one pair to choose from."""
    pairs = Pairs.of(s)
    has_pairs = s.view == "pairs" or (pairs is not None and (len(pairs.names) > 2 or bool(s.columns)))
    return tuple(name for name in VIEWS if name != "pairs" or has_pairs)


def _controls_named(name: str, view: View, hidden: list[Panel], s: Settings) -> list[Control]:
    """As the view has them, or else the usual one for that setting."""
    own = unfolded([*view.sidebar, *(control for panel in hidden for control in panel.controls)])
    return [control for control in own if control.setting == name] or [control_for(Settings.param[name], s)]


def _welcome() -> Guide:
    return Guide("", WELCOME, buttons=(Button("Start the first lesson", {"name": "turn", "pages": 1}, primary=True),))


def _guide(s: Settings, beside: bool, controls: tuple[Control, ...], can_widen: bool) -> Guide | None:
    lesson = course.lesson_of(s)
    step = course.step_of(s)
    if lesson is None:
        return None
    buttons: tuple[Control, ...] = (
        *[control_for(SETTING.whole, s)] * can_widen,
        Button("Back", {"name": "turn", "pages": -1}, disabled=course.is_at_start(s)),
        Button(
            "Show me" if course.is_asking(s) else "Next", {"name": "turn", "pages": 1}, primary=True, disabled=not step
        ),
    )
    if step is None:
        return Guide("The end", ENDING, buttons=buttons)
    heading = f"{lesson.title} ({course.page_of(s)}\u00a0of\u00a0{len(lesson.steps)})"
    if step.question and s.answer is None:
        numbered = enumerate(step.question.answers, 1)
        answers = tuple(Button(answer, {"name": "answer", "answer": number}) for number, answer in numbered)
        return Guide(heading, step.question.text, beside, answers=answers, controls=controls, buttons=buttons)
    feedback = _feedback(step.question, s.answer or 0) if step.question else ""
    return Guide(heading, step.text, beside, feedback, controls=controls, buttons=buttons)


def _feedback(question: Question, answer: int) -> str:
    opening = "Yes" if answer == question.right else "Not quite. The answer" if answer else "The answer"
    return f"{opening}: {question.answers[question.right - 1].rstrip('.')}."


def _files(s: Settings, layout: Group, has_player: bool) -> tuple[tuple[str, str], ...]:
    files = [("html", "This view, offline (HTML)")]
    if has_player:
        files.append(("gif", "The Player, animated (GIF)"))
    files += [(f"csv:{panel.name}", f"{panel.csv} (CSV)") for panel in layout.panels() if panel.csv]
    if s.view == "overview" and not overlaid(s):
        files.append(("model", "Ensemble model (JSON)"))
    return (*files, ("script", "Python that reproduces it"))
