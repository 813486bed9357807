from dataclasses import dataclass

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from gui.forms import (
    LEVEL,
    SEED,
    Choice,
    Flag,
    Form,
    Group,
    More,
    Number,
    OptionalNumber,
    Pairs,
    Several,
    Text,
)
from tests.samples import fleet_of

FLEET = fleet_of({"A": ([1], 3), "<b>B</b>": ([2], 4)})
PARAMETERS = {"ara": ("shape", "theta"), "nhpp": ("shape",)}


@dataclass(frozen=True)
class Settings:
    model: str = "ara"
    systems: tuple[str, ...] = ()
    frailty: bool = False
    title: str = ""
    cost: float = 1.0
    memory: float | None = None
    fix: tuple[tuple[str, float], ...] = ()
    reference: tuple[tuple[str, str], ...] = ()
    level: float = 0.95
    seed: int = 0


FIELDS = (
    Choice("model", "Model", list(PARAMETERS)),
    Several("systems", "Systems", lambda fleet, _: fleet.names),
    Flag("frailty", "Systems differ", disabled=lambda _, s: "" if s.model == "nhpp" else "Only for nhpp."),
    Text("title", "Title"),
    Group("Numbers", (Number("cost", "Cost", minimum=0, above=True, help="Of one failure."),)),
    OptionalNumber("memory", "Memory", visible=lambda _, s: s.model == "ara"),
    Pairs("fix", "Fix", lambda _, s: PARAMETERS[s.model]),
    Pairs("reference", "Reference", lambda _, s: s.systems, lambda fleet, s, name: ["low", "high"]),
    More((LEVEL, SEED)),
)


@pytest.fixture
def form(show):
    form = Form(FIELDS)
    form.show_settings(Settings(), FLEET)
    form.made = []
    form.changed.connect(form.made.append)
    return show(form, (260, 760))


@pytest.fixture
def enter(qtbot):
    def typed(edit, text):
        edit.setText(text)
        qtbot.keyClick(edit, Qt.Key.Key_Return)

    return typed


def test_each_kind_of_field_edits_its_setting(form, qtbot, enter):
    control = {name: editor.control for name, editor in form.editors.items()}
    enter(control["memory"], "3")
    control["model"].pick("nhpp")
    row = control["systems"].visualItemRect(control["systems"].item(FLEET.names.index("A")))
    qtbot.mouseClick(control["systems"].viewport(), Qt.MouseButton.LeftButton, pos=row.center())
    qtbot.mouseClick(form.editors["frailty"].title, Qt.MouseButton.LeftButton)
    enter(control["title"], "Pumps")
    enter(control["cost"], "1,500.0")
    enter(form.editors["fix"].inputs["shape"], "1e-3")
    form.editors["reference"].inputs["A"].pick("high")
    control["level"].pick(0.9)
    control["seed"].setValue(7)
    expected = Settings("nhpp", ("A",), True, "Pumps", 1500, 3, (("shape", 0.001),), (("A", "high"),), 0.9, 7)
    assert form.made[-1] == expected
    assert len(form.made) == 10


def test_fields_follow_the_other_settings(form, enter):
    assert form.editors["frailty"].hint.text() == "Only for nhpp."
    assert not form.editors["frailty"].control.isEnabled()
    enter(form.editors["fix"].inputs["theta"], "0.5")
    enter(form.editors["fix"].inputs["shape"], "2")
    form.editors["model"].control.pick("nhpp")
    assert form.made[-1].fix == (("shape", 2),)
    assert form.editors["frailty"].control.isEnabled()
    assert form.editors["memory"].isHidden()


@pytest.mark.parametrize(
    ("text", "problem"), [("0", "more than 0"), ("", "Type a number"), ("nan", "not a number")]
)
def test_a_bad_number_is_explained_and_not_taken(form, enter, text, problem):
    cost = form.editors["cost"]
    enter(cost.control, text)
    assert problem in cost.hint.text()
    assert (form.made, form.commit()) == ([], False)
    enter(cost.control, "1")
    assert (cost.hint.text(), form.commit()) == ("Of one failure.", True)


def test_stored_values_show_in_silence_even_if_not_on_offer(form):
    form.show_settings(Settings(systems=("Gone",), level=0.975, seed=3), FLEET)
    assert form.editors["systems"].control.item(2).text() == "Gone"
    assert form.editors["level"].control.currentText() == "0.975"
    assert form.editors["level"].isVisible()
    assert form.made == []


@pytest.mark.parametrize("name", ["model", "seed"])
def test_the_wheel_changes_no_field_in_passing(form, name):
    buttons, keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    for turn in (-120, 120):
        event = QWheelEvent(
            QPointF(), QPointF(), QPoint(), QPoint(0, turn), buttons, keys, Qt.ScrollPhase(0), False
        )
        QApplication.sendEvent(form.editors[name].control, event)
    assert form.made == []


def test_every_control_has_an_accessible_name(form):
    assert all(editor.control.accessibleName() == editor.field.label for editor in form.editors.values())
