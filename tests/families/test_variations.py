"""The options of each device, and what is measured. Expected times follow from the benches."""

import asyncio
import re

import pytest

from plcloop.bench import load_bench
from plcloop.campaign.failures.rerun import rerun
from plcloop.campaign.target import Target
from plcloop.errors import InputError
from tests.circuits.benches import reference, trials, varied
from tests.families.programs import RIGHT, program_for, written
from tests.machines.programs import bench
from tests.support import ROOT, campaign, edited

SCAN = 10
NO_FEEDBACK = 'feedback = "StoFb"  # TRUE while both paths are off\n', ""
OWN_SS1 = 'coasts_for = "400 ms"', 'coasts_for = "6 s"\nbrakes_in = "800 ms"\nss1_delay = "1 s"'
HARMLESS = 'harmless_within = "600 ms"', 'harmless_within = "1.2 s"'
CLAIMED = "monitor = { b10d = 2_000_000", 'monitor = { dc = "90 %", b10d = 2_000_000'


def measured(record, kind):
    return max(one.high_ms for one in record.measurements if one.kind == kind)


def run(folder, name, changes, *replacements, **plan):
    path = edited(bench(name), folder, *changes)
    return campaign(path, written(folder, name, "steps", *replacements, path=path), **plan)


def fails(record, reason):
    return record.verdict == "fail" and re.search(reason, "\n".join(record.reasons))


def test_a_controlled_stop_is_measured():
    record = reference("drive_ss1")
    assert measured(record, "response") == SCAN
    assert measured(record, "time_to_rest") == SCAN + 800
    assert measured(record, "ss1_delay") == SCAN + 1000 + 10


def test_the_unlock_delay_is_measured():
    drop_out, travel = 24, 50
    assert measured(reference("guard_locking"), "unlock_delay") == pytest.approx(
        5200 - drop_out + travel, abs=SCAN
    )


@pytest.mark.parametrize(
    ("name", "to_rest", "reach"),
    [
        # ISO 13855: 1600 mm/s, plus 250 mm for two hands; for a field, 1200 mm - 0.4 of its height
        # and the maker's allowance.
        ("two_hand", SCAN + 24 + 150, 250),
        ("scanner", 80 + 24 + 300, 1200 - 0.4 * 300 + 100),
    ],
)
def test_the_distance_follows_from_the_time_to_rest(name, to_rest, reach):
    record = reference(name)
    assert measured(record, "time_to_rest") == pytest.approx(to_rest, abs=SCAN)
    (distance,) = record.assessment.functions[0].distances
    assert distance.distance_mm == pytest.approx(1.6 * to_rest + reach, abs=1.6 * SCAN)


def test_the_window_is_measured():
    assert 500 <= measured(reference("two_hand"), "two_hand_window") <= 500 + 2 * SCAN


def test_a_scanner_limits_the_level_whatever_its_pfhd(tmp_path):
    record = varied("scanner", tmp_path, bench=[("8e-8", "1e-9"), ("2_000_000", "200_000_000")])
    assert record.assessment.pfhd < 1e-7
    assert (record.verdict, record.assessment.pl) == ("pass", "d")


def test_a_drive_that_diagnoses_itself_needs_no_feedback(tmp_path):
    record = run(tmp_path, "drive_sto", [NO_FEEDBACK], ("AND StoFb", ""))
    assert (record.verdict, record.reasons) == ("pass", [])
    assert trials(record)["Drive.sto1.stuck_on"].outcome == "dangerous_detected"


def test_a_drive_can_time_ss1_itself(tmp_path):
    record = run(tmp_path, "drive_sto", [OWN_SS1, HARMLESS])
    assert (record.verdict, record.reasons) == ("pass", [])
    assert measured(record, "time_to_rest") == SCAN + 10 + 800
    assert measured(record, "ss1_delay") == SCAN + 10 + 1000


def test_an_ordinary_stop_may_let_the_drive_coast(tmp_path):
    coasts = "NOT StopBtn THEN State := 1", "NOT StopBtn THEN State := 1; Go := FALSE"
    starts = "THEN State := 2;", "AND StoFb THEN State := 2; Go := TRUE;"
    torque = "Sto1 := State > 0", "Go := Go AND State > 0; Sto1 := Go"
    record = run(tmp_path, "drive_ss1", [], coasts, starts, torque)
    assert (record.verdict, record.reasons) == ("pass", [])


def test_a_jog_may_be_limited_in_time(tmp_path):
    limited = "K1 := State", "Delay(IN := Go, PT := T#10s); Go := Go AND NOT Delay.Q; K1 := State"
    record = run(tmp_path, "setup_mode", [], limited, only=("K1.welded",))
    assert (record.verdict, record.reasons) == ("pass", [])


def test_a_hand_may_slip_before_anything_has_run(tmp_path):
    debounced = "ELSIF L AND R THEN State := 3", "ELSIF Steady.Q THEN State := 3"
    changes = [debounced, ("IF L AND R THEN State := 3; ELSIF NOT Free", "IF NOT Free")]
    body = RIGHT["two_hand", "steps"]
    for old, new in changes:
        body = body.replace(old, new)
    body = body.replace("CASE State", "Steady(IN := L AND R, PT := T#60ms); CASE State")
    program = program_for(bench("two_hand"), tmp_path, body, "Steady : TON;")
    record = campaign(bench("two_hand"), program, only=("K1.welded",))
    assert [one.id for one in record.checks if "cancels_start" in one.id and not one.passed] == []


def standstill(*inputs):
    table = f'type = "standstill_monitor"\nwatches = "Motor"\ninputs = {list(inputs)}\n'
    return "[functions.", f'[devices.N1]\n{table}mttfd = "100 y"\ndc = "90 %"\n[functions.'


def test_one_channel_of_a_standstill_monitor_is_not_to_be_trusted(tmp_path):
    trusting = "Asked AND Delay.Q", "Asked AND Still AND NOT K1"
    record = run(tmp_path, "guard_locking", [standstill("Still")], trusting, only=("N1.*",))
    assert fails(record, "with N1.ch1.stuck_at_rest, B1 was unlocked while Motor")


def test_two_channels_of_a_standstill_monitor_replace_the_timer(tmp_path):
    both = "Asked AND Delay.Q", "Asked AND Still1 AND Still2 AND Delay.Q"
    compared = "Safe :=", "Grip(A := Still1, B := Still2); Safe := NOT (Hold.Q AND NOT K1) AND"
    watched = "Delay(IN", "Hold(IN := Ready, PT := T#1s); Delay(IN"
    latched = "K2 := K1;", "K2 := K1; Ready := Ready OR (Still1 XOR Still2);"
    changes = [both, compared, watched, latched, ("T#5s", "T#200ms")]
    record = run(tmp_path, "guard_locking", [standstill("Still1", "Still2")], *changes)
    assert (record.verdict, record.reasons) == ("pass", [])
    assert measured(record, "unlock_delay") == pytest.approx(5000 + 100 + 50, abs=SCAN)
    assert "N1" in [one.name for one in record.functions[0].subsystems]


def test_power_to_lock_is_lost_with_a_broken_wire(tmp_path):
    changes = [('unlock = "Unlock"', 'lock = "Bolt"')]
    record = run(
        tmp_path,
        "guard_locking",
        changes,
        ("Unlock := Asked AND Delay.Q", "Bolt := NOT (Asked AND Delay.Q)"),
    )
    assert all(one.passed for one in record.checks)
    assert fails(record, "with B1.solenoid.wire_open, B1 was unlocked while Motor")
    assert any("A power cut unlocks B1" in one for one in record.assumed)


def test_a_stuck_lock_monitor_is_shown_and_fails_a_claim(tmp_path):
    record = run(tmp_path, "guard_locking", [CLAIMED], only=("B1.monitor.*",))
    assert trials(record)["B1.monitor.stuck_closed"].outcome == "dangerous_undetected"
    assert fails(record, "does not detect B1.monitor.stuck_closed")
    assert (
        trials(reference("guard_locking"))["B1.monitor.stuck_closed"].outcome
        == "dangerous_detected"
    )


@pytest.mark.parametrize(
    ("name", "fault", "harm"),
    [
        ("dump_valve", "Air.exhaust_blocked", "Air .* being dangerous"),
        ("guard_locking", "B1.solenoid.short_to_supply", "B1 was unlocked while Motor"),
    ],
)
def test_what_a_bench_excludes_would_lose_its_function(name, fault, harm, tmp_path):
    record = varied(name, tmp_path, bench=[(fault, "Start.open")], only=(fault,))
    assert fails(record, f"with {fault}, {harm}")


def test_a_large_field_covers_the_small_one(tmp_path):
    changes = [
        ("height_mm", "nested = true\nheight_mm"),
        ('demands = "RightField"', 'demands = ["LeftField", "RightField"]'),
    ]
    record = varied("scanner", tmp_path, bench=changes, only=("K1.welded",))
    assert (record.verdict, record.reasons) == ("pass", [])
    record = varied("scanner", tmp_path, bench=changes[1:], only=("K1.welded",))
    assert fails(record, "right_station.LeftField.stops_in_time: Robot did not stop")


def test_two_hands_on_a_fail_safe_module(tmp_path):
    changes = [
        ('["LeftNo", "LeftNc"]', '"LeftOk"'),
        ('["RightNo", "RightNc"]', '"RightOk"\nmodule = "FDI"'),
        ("[devices.K1]", '[devices.FDI]\ntype = "failsafe_input"\n[devices.K1]'),
    ]
    replacements = [
        ("LeftNo AND NOT LeftNc", "LeftOk"),
        ("RightNo AND NOT RightNc", "RightOk"),
        ("NOT LeftNo AND LeftNc AND NOT RightNo AND RightNc", "NOT L AND NOT R"),
    ]
    record = run(tmp_path, "two_hand", changes, *replacements)
    assert (record.verdict, record.reasons) == ("pass", [])
    assert any(one.id.endswith("Hands.left.passivation") for one in record.checks)


@pytest.mark.parametrize(
    ("mistake", "fault", "reason"),
    [
        (
            ("Safe := EStopOk AND", "Safe := (EStopOk OR Selector.Second) AND"),
            "Reset.open",
            "ES1.stops_in_time.in.Mode.setup: Ram, Clamp did not stop",
        ),
        (
            (" AND SpeedLimited,", ","),
            "Ram.sls.short_to_supply",
            "with Ram.sls.short_to_supply, Ram ran while its speed is not limited in Mode.setup",
        ),
    ],
)
def test_the_press_cell_is_judged_in_set_up_too(mistake, fault, reason, tmp_path):
    assert fails(varied("press_cell", tmp_path, program=[mistake], only=(fault,)), reason)


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("drive_ss1", 'brakes_in = "800 ms"', "", "brakes_in goes with run"),
        ("drive_sto", '"Sto1", "Sto2"', '"Sto1", "Sto1"', "one output for both paths"),
        ("guard_locking", 'locked = "', 'lock = "Bolt"\nlocked = "', "either unlock .* or lock"),
        ("guard_locking", 'request = "Request"', 'request = "Requst"', "not a button.*Request"),
        ("two_hand", '["RightNo", "RightNc"]', '"RightNo"', "the same number of inputs"),
        ("two_hand", 'start = "hold_to_run"', 'start = "automatic"', "Hands.left must be held"),
        ("setup_mode", "{ auto", "{ none", "between its positions"),
        ("setup_mode", '"Mode.setup"', '"setup"', "'setup' is not a mode"),
        ("dump_valve", '["V1Fb", "V2Fb"]', '"V1Fb"', "an input for each of the coils"),
        ("scanner", '"FieldRight" }', '"FieldLeft" }', "each with an output of its own"),
        (
            "press_cell",
            'needed_in = "Mode.setup"',
            'needed_in = "Mode.none"',
            "Mode.none in its `applies`",
        ),
        ("drive_sto", *standstill("Still"), "'Motor' is no drive"),
    ],
)
def test_a_bad_table_is_refused(name, old, new, cause, tmp_path):
    with pytest.raises(InputError, match=rf"{name}.toml:\d+: .*{cause}"):
        load_bench(edited(bench(name), tmp_path, (old, new)))


def test_the_subsystems_of_a_worked_example_by_siemens(tmp_path):
    """SINAMICS DCM, "Application document for functional safety STO, SS1 (ISO 13849-1)",
    A5E34871844AM, 09/2016, pages 56 and 59: one stop a day, all year round."""
    changes = [
        ("days_per_year = 240", "days_per_year = 365"),
        ("hours_per_day = 16", "hours_per_day = 24"),
        ("b10d = 100_000", 'b10 = 1e5\ndangerous = "20 %"'),
        ("b10d = 1_369_863", 'b10 = 1e6\ndangerous = "73 %"'),
        ('cycle = "10 min"', 'cycle = "1 d"'),
        ('type = "emergency_stop"', 'type = "emergency_stop"\ncategory = 4'),
        ('type = "load"', 'type = "load"\ncategory = 4'),
        # A reset acknowledges a late contactor here, which Category 4 does not allow.
        (
            "[links.s7]",
            '[[exclusions]]\nfaults = "K?.slow_release"\n'
            'justification = "The example has no such fault."\n[links.s7]',
        ),
    ]
    record = campaign(edited(bench("failsafe_io"), tmp_path, *changes))
    found = {one.name: one for one in record.assessment.functions[0].subsystems}
    assert found["ES1"].components[0].mttfd_years == pytest.approx(13_698.63, abs=0.01)
    assert [found[one].pfhd for one in ("ES1", "K1 + K2")] == pytest.approx(
        [9.06e-10] * 2, rel=0.015
    )


async def test_a_valve_on_its_way_in_at_a_power_cut_is_no_unexpected_start():
    session = Target(bench("dump_valve")).virtual_session()
    async with session.episode(cold=True) as episode:
        for step in ("wait 1 s", "reset Reset", "wait 100 ms", "press Start", "wait 15 ms"):
            await session.step(step)
        for valve in ("v1", "v2"):
            session.inject(f"Air.{valve}.short_to_supply", 40_000)
        await session.step("power cycle")
    assert episode.first(session.machine.signals["Air.powered"], True, 0) is not None


def test_a_trial_that_fails_in_set_up_is_replayed_there(tmp_path):
    mistake, fault = (" AND SpeedLimited,", ","), "Ram.sls.short_to_supply"
    (trial,) = varied("press_cell", tmp_path, program=[mistake], only=(fault,)).trials
    assert trial.failure.reproduces
    assert "select Mode.setup" in trial.failure.steps


def test_a_short_may_pass_for_a_reset_where_two_hands_must_follow(tmp_path):
    on_pressing = "(ResetWasDown AND NOT ResetBtn)", "(ResetBtn AND NOT ResetWasDown)"
    edge = "ResetWasDown := ResetBtn AND Safe", "ResetWasDown := ResetBtn"
    program = edited(ROOT / "plc_programs" / "press_cell.st", tmp_path, on_pressing, edge)
    steps = ["wait 1 s", "inject Reset.short_to_supply", "wait 500 ms"]
    steps += ["press Hands.left", "press Hands.right", "wait 1 s"]
    session = Target(bench("press_cell"), (program,)).virtual_session()
    episode = asyncio.run(rerun(session, steps))
    assert session.machine.value(session.machine.hazards["Ram"].powered)
    assert not episode.losses


def test_an_early_unlocking_names_the_lines_that_drew_the_bolt(tmp_path):
    record = varied("guard_locking", tmp_path, program=[("T#5200ms", "T#1s")], only=("K1.welded",))
    failure = next(one.failure for one in record.checks if "unlocked" in one.detail)
    assert failure.why.startswith("These lines switched Unlock on")
    assert any("AtRest" in line.text for line in failure.lines)
