"""The bench that combines the families, with programs in other styles than its own."""

import re
from pathlib import Path

import pytest

from tests.machines.programs import bench
from tests.support import campaign, edited

PROGRAMS = Path(__file__).parent / "press_cell"
WRONG = {
    "unlocks once the ramp should have ended": (
        ("T#2200ms", "T#100ms"),
        "Ram.ramp_fails",
        "B1 was unlocked while Ram was still dangerous",
    ),
    "never takes the torque": (
        ("T#300ms", "T#3s"),
        "Reset.open",
        "Ram .* having power once a stop was due",
    ),
    "gives the hands any time": (
        (" AND NOT Window.Q", ""),
        "Reset.open",
        "window for both hands is not timed",
    ),
    "jogs with no enabling": (
        (" AND Enabled AND JogBtn", " AND JogBtn"),
        "Reset.open",
        "did not stop on the demand on Enabling",
    ),
    "leaves the clamp on while the ram brakes": (
        ("V1 := Run;\nV2 := Run;", "V1 := Sto1;\nV2 := Sto1;"),
        "Reset.open",
        "Clamp took 3.* to stop",
    ),
}


@pytest.mark.parametrize("name", ["good_flat", "good_case"])
def test_a_right_program_passes(name):
    record = campaign(bench("press_cell"), PROGRAMS / f"{name}.st")
    assert (record.verdict, record.reasons) == ("pass", [])


@pytest.mark.parametrize("mistake", WRONG)
def test_a_wrong_program_fails(mistake, tmp_path):
    change, fault, reason = WRONG[mistake]
    program = edited(PROGRAMS / "good_flat.st", tmp_path, change)
    record = campaign(bench("press_cell"), program, only=(fault,))
    assert record.verdict == "fail"
    assert re.search(reason, "\n".join(record.reasons)), record.reasons
