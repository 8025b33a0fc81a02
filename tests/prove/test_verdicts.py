"""What is proved, what is violated, and what is honestly left open."""

import json
import multiprocessing

import pytest

from plcloop.campaign.failures import rerun
from plcloop.campaign.target import Target
from plcloop.prove.prover import add_proof, prove
from plcloop.prove.search.work import Unsettled
from tests.links.virtual_wire import wire_campaign
from tests.support import GUARD_LINE, ROOT, campaign, edited

PROGRAMS = ROOT / "tests" / "prove" / "programs" / "guard_line"
RIGHT = PROGRAMS / "good_hours.st"
COILS = "K1 := Motor.Coil;\n  K2 := Motor.Coil;"
HOLD = (("A, B : BOOL", "A, B, Hold : BOOL"), ("Door(A :=", "Door(Hold := ResetBtn, A :="))
NEVER = property(lambda _: False, lambda *_: None)


def proof_of(program, bench=GUARD_LINE):
    return prove(Target(bench, (program,) if program else ()), 600)


def changed(folder, declarations, old, new):
    return edited(RIGHT, folder, ("tSec : TON;", f"tSec : TON; {declarations}"), (old, new))


@pytest.mark.parametrize("program", sorted(PROGRAMS.glob("good_*.st")), ids=lambda path: path.stem)
def test_right_programs_are_proved(program):
    proof, checks = proof_of(program)
    assert (proof.status, checks) == ("proved", [])
    assert {rule.status for rule in proof.rules} == {"proved"}


@pytest.mark.parametrize("bench", ["start_stop", "auto_restart", "drive_ss1", "scanner"])
def test_shipped_benches_are_proved(bench):
    assert proof_of(None, ROOT / "configs" / f"{bench}.toml").proof.status == "proved"


@pytest.mark.parametrize(
    ("name", "rules"),
    [
        ("ack_window", "late_stop"),
        ("after_100_stops", "start_without_reset"),
        ("cooldown_blinker", "late_stop"),
        ("edm_int_overflow", "start_without_feedback"),
        ("edm_start_k1_only", "start_without_feedback"),
        ("five_presses", "late_stop start_while_exposed"),
        ("no_both_open", "start_after_one_channel"),
        ("service_input", "late_stop"),
    ],
)
def test_wrong_programs_break_the_rule_that_they_should(name, rules):
    proof, (check,) = proof_of(PROGRAMS / f"bad_{name}.st")
    (broken,) = [rule for rule in proof.rules if rule.status == "violated"]
    assert proof.status == "violated"
    assert broken.name in rules.split()
    assert broken.counterexample
    assert check.failure.lines


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("IF Ok AND NOT (A AND B)", "IF Ok AND NOT (A OR B)"),
        ("Start := Rst.Pulse", "Start := ResetBtn"),
        ("Start AND Fb1 AND Fb2 THEN State := 10", "Fb1 AND Fb2 THEN State := 10"),
        ("K2 := Motor.Coil", "K2 := K2 OR Motor.Coil"),
        ("VAR State : INT;", "VAR RETAIN State : INT; END_VAR VAR"),
    ],
)
def test_what_a_campaign_shows_to_break_a_rule_is_not_proved(tmp_path, old, new):
    program = edited(RIGHT, tmp_path, (old, new))
    record = campaign(GUARD_LINE, program, only=("K1.welded", "S1.short_to_supply"))
    assert record.verdict == "fail"
    assert proof_of(program).proof.status == "violated"


def test_a_discrepancy_timer_that_the_reset_holds_up(tmp_path):
    program = edited(RIGHT, tmp_path, ("IN := A XOR B", "IN := (A XOR B) AND NOT Hold"), *HOLD)
    _, (check,) = proof_of(program)
    assert check.id == "proof.guard_stop.start_after_discrepancy"
    assert check.failure.lines


def test_lines_are_named_where_no_scenario_gives_the_inputs(monkeypatch):
    async def never_follows(*_):
        return None

    monkeypatch.setattr("plcloop.prove.prover.failed_check", never_follows)
    monkeypatch.setattr("plcloop.prove.replay.steps.Script.is_whole", NEVER, raising=False)
    _, (check,) = proof_of(PROGRAMS / "bad_edm_start_k1_only.st")
    assert "no scenario can give; see " in check.detail
    assert "bad_edm_start_k1_only.st:" in check.detail


def test_workers_give_the_same_answers(monkeypatch):
    monkeypatch.setattr("plcloop.prove.search.questions.WORTH_WORKERS", 0)
    for program, status in ((RIGHT, "proved"), (PROGRAMS / "bad_no_both_open.st", "violated")):
        assert prove(Target(GUARD_LINE, (program,)), 600, jobs=2).proof.status == status
    assert not multiprocessing.active_children()


def test_a_return_that_skips_the_stop(tmp_path):
    skip = "IF ResetBtn AND K1 THEN RETURN; END_IF; Door(A :="
    assert proof_of(changed(tmp_path, "", "Door(A :=", skip)).proof.status == "violated"


def test_a_program_that_never_runs_is_not_proved(tmp_path):
    proof, _ = proof_of(edited(RIGHT, tmp_path, ("K1 := Motor.Coil", "K1 := FALSE")))
    assert (proof.status, proof.reason) == ("violated", "no sequence of inputs makes Motor run")


def test_what_is_not_encoded_leaves_it_undecided_with_the_line(tmp_path):
    heat = "Heat := Heat * 0.5 + 1.0;\n  K1 := Motor.Coil OR Heat > 9.0;\n  K2 := K1;"
    proof, checks = proof_of(changed(tmp_path, "Heat : REAL;", COILS, heat))
    assert (proof.status, checks) == ("undecided", [])
    assert "good_hours.st:" in proof.reason


def test_what_is_not_encoded_does_no_harm_where_it_can_only_stop(tmp_path):
    heat = "Heat := Heat * 0.5 + 1.0; Safe := Door.Ok AND Heat < 9.0;"
    proof, _ = proof_of(changed(tmp_path, "Heat : REAL;", "Safe := Door.Ok;", heat))
    assert proof.status == "proved"


def test_a_stop_of_the_plc_is_named(tmp_path):
    mean = f"{COILS} Mean := 100 / (3 - RunSeconds);"
    proof, _ = proof_of(changed(tmp_path, "Mean : UDINT;", COILS, mean))
    assert proof.status == "undecided"
    assert "division by zero" in proof.reason


def test_a_truth_with_no_tie_is_undecided(monkeypatch):
    monkeypatch.setattr("plcloop_emulators.devices.outputs.load.tie", lambda *_: None)
    proof, _ = proof_of(RIGHT)
    assert proof.status == "undecided"
    assert "Motor.powered" in proof.reason


def test_a_saved_counterexample_fails_its_program_and_not_a_right_one(plcloop, tmp_path):
    wrong = PROGRAMS / "bad_cooldown_blinker.st"
    result = plcloop(
        "prove",
        GUARD_LINE,
        "--program",
        wrong,
        "--out",
        "proof",
        "--time-limit",
        "10min",
        "--jobs",
        "1",
    )
    assert result.returncode == 1, result.stderr
    assert "bad_cooldown_blinker.st:51" in result.stdout
    scenarios = (tmp_path / "proof" / "counterexample.toml",)
    assert campaign(GUARD_LINE, wrong, scenarios=scenarios).verdict == "fail"
    assert campaign(GUARD_LINE, RIGHT, scenarios=scenarios).verdict == "pass"


@pytest.mark.parametrize(
    ("program", "options", "exit_status", "status", "words"),
    [
        ("good_hours", ["--proof-limit", "10min"], 0, "proved", "proved"),
        ("bad_after_100_stops", ["--proof-limit", "10min"], 1, "violated", "without a reset"),
        ("good_hours", ["--no-proof"], 0, "not_run", "tested, not proved"),
        ("good_hours", ["--proof-limit", "1ms"], 0, "undecided", "time limit"),
        ("good_hours", ["--proof-limit", "1ms", "--require-proof"], 3, "undecided", "required"),
    ],
)
def test_a_run_proves(plcloop, tmp_path, program, options, exit_status, status, words):
    program = PROGRAMS / f"{program}.st"
    options = ["--only", "K1.welded", "--jobs", "1", *options]
    result = plcloop("run", GUARD_LINE, "--program", program, *options)
    assert result.returncode == exit_status, result.stdout + result.stderr
    assert words in result.stdout
    stored = json.loads((tmp_path / "plcloop-results" / "results.json").read_text("utf-8"))
    assert stored["proof"]["status"] == status


def test_a_muting_limit_that_a_flickering_sensor_renews():
    program = PROGRAMS.parent / "muting_sequential" / "bad_limit_retrigger.st"
    _, (check,) = proof_of(program, ROOT / "configs" / "muting_sequential.toml")
    assert check.id == "proof.curtain_stop.muted_too_long"


def test_a_counterexample_with_changes_of_mode_is_followed_by_the_emulated_machine():
    program = PROGRAMS.parent / "setup_mode" / "bad_enable_err_cleared_by_auto.st"
    _, (check,) = proof_of(program, ROOT / "configs" / "setup_mode.toml")
    assert check.id == "proof.enabling.start_after_one_channel"
    assert check.failure.steps


def test_shortening_a_long_counterexample_ends_with_its_reruns(monkeypatch):
    listings, paced = [], rerun._Shortener._paced
    monkeypatch.setattr(rerun, "MAX_RERUNS", 3)
    monkeypatch.setattr(rerun._Shortener, "_paced", lambda self: listings.append(1) or paced(self))
    _, (check,) = proof_of(PROGRAMS / "bad_after_100_stops.st")
    assert len(check.failure.steps) > 400
    assert 0 < len(listings) < 40


def test_windows_count_up_to_a_mark_that_no_random_run_reaches(monkeypatch):
    def gives_up(*_):
        raise Unsettled

    monkeypatch.setattr("plcloop.prove.search.invariants.refinement.Search.way_to", gives_up)
    _, (check,) = proof_of(PROGRAMS / "bad_after_100_stops.st")
    assert check.id == "proof.guard_stop.start_without_reset"


def test_a_counterexample_that_leaves_a_guard_bridged_fails_on_a_wire_too(plcloop, tmp_path):
    wrong = PROGRAMS / "bad_five_presses.st"
    plcloop("prove", GUARD_LINE, "--program", wrong, "--out", "proof", "--jobs", "1")
    scenarios = (tmp_path / "proof" / "counterexample.toml",)
    assert wire_campaign(GUARD_LINE, wrong, scenarios=scenarios)[0].verdict == "fail"
    assert wire_campaign(GUARD_LINE, RIGHT, scenarios=scenarios)[0].verdict == "pass"


def test_on_a_wire_it_is_said_that_the_copy_in_the_plc_was_not_compared():
    record = campaign(GUARD_LINE, only=("K1.welded",))
    add_proof(record, Target(GUARD_LINE, link="s7"), 600, 1)
    assert record.proof.status == "proved"
    assert "copy was not compared" in record.proof.caveat
