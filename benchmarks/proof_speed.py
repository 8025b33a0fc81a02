"""Whole processes that prove, a cell of 30 functions, and the door logic beside pyrung's `always`.

python benchmarks/proof_speed.py --pyrung ../pyrung/bin/python
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from plcloop.campaign.target import Target
from plcloop.prove.prover import prove

HERE = Path(__file__).parent
CONFIGS = HERE.parent / "configs"
STATIONS = 29

STATION = """
[devices.Guard{n}]
type = "guard_chain"
guards = {{ B{n} = "1 h" }}
inputs = ["A{n}", "B{n}Ok"]
discrepancy = "500 ms"
b10d = 2_000_000
[devices.Reset{n}]
type = "reset_button"
input = "R{n}"
[devices.KA{n}]
type = "contactor"
coil = "KA{n}"
feedback = "FA{n}"
b10d = 1_369_863
[devices.KB{n}]
type = "contactor"
coil = "KB{n}"
feedback = "FB{n}"
b10d = 1_369_863
[devices.M{n}]
type = "load"
behind = ["KA{n}", "KB{n}"]
[functions.guard{n}]
demands = "Guard{n}"
stops = "M{n}"
reset = "Reset{n}"
response = "100 ms"
category = 3
required_pl = "d"
"""
CELL = """
[plc]
program = "cell.st"
pfhd = 5e-9
[devices.ES]
type = "emergency_stop"
inputs = ["E1", "E2"]
discrepancy = "500 ms"
cycle = "1 d"
b10d = 100_000
[devices.Reset]
type = "reset_button"
input = "R"
[functions.emergency_stop]
demands = "ES"
stops = {loads}
reset = "Reset"
response = "100 ms"
category = 3
required_pl = "d"
"""
LOGIC = """
  Button{n}(
    ResetIn := R{n});
  Door{n}(
    Activate := TRUE,
    S_ChannelA := A{n},
    S_ChannelB := B{n}Ok,
    DiscrepancyTime := T#500ms);
  Interlock{n}(
    Activate := TRUE,
    S_EStopIn := Door{n}.S_EquivalentOut AND Released.S_EStopOut AND NOT Edm{n}.Error,
    Reset := Button{n}.ResetOut);
  Edm{n}(
    Activate := TRUE,
    S_OutControl := Interlock{n}.S_EStopOut,
    S_EDM1 := FA{n},
    S_EDM2 := FB{n},
    MonitoringTime := T#300ms,
    S_StartReset := TRUE,
    Reset := Button{n}.ResetOut);
  KA{n} := Edm{n}.S_EDM_Out;
  KB{n} := Edm{n}.S_EDM_Out;
"""
SEQUENCE = """  IF KA{n} AND Step{n} = {step} AND Tick.Q THEN
    Step{n} := {following};
    Parts{n} := Parts{n} + 1;
  END_IF;
"""
VARIABLES = """  VAR_INPUT A{n}, B{n}Ok, R{n}, FA{n}, FB{n} : BOOL; END_VAR
  VAR_OUTPUT KA{n}, KB{n} : BOOL; END_VAR
  VAR Button{n} : SF_ResetButton; Door{n} : SF_Equivalent; Edm{n} : SF_EDM; END_VAR
  VAR Interlock{n} : SF_EmergencyStop; Step{n} : INT; Parts{n} : DINT; END_VAR
"""
SHARED = """  VAR_INPUT E1, E2, R : BOOL; END_VAR
  VAR Button : SF_ResetButton; Stop : SF_Equivalent; Released : SF_EmergencyStop; END_VAR
  VAR Tick : TON; END_VAR
  Tick(IN := NOT Tick.Q, PT := T#1s);
  Button(ResetIn := R);
  Stop(Activate := TRUE, S_ChannelA := E1, S_ChannelB := E2, DiscrepancyTime := T#500ms);
  Released(Activate := TRUE, S_EStopIn := Stop.S_EquivalentOut, Reset := Button.ResetOut);
"""


def write_cell(folder):
    """Guarded stations under one emergency stop. Each also has a sequence of its own."""
    numbers = range(1, STATIONS + 1)
    bench = CELL.format(loads=json.dumps([f"M{n}" for n in numbers]))
    (folder / "cell.toml").write_text(bench + "".join(STATION.format(n=n) for n in numbers))
    text = "PROGRAM Cell\n" + "".join(VARIABLES.format(n=n) for n in numbers) + SHARED
    for n in numbers:
        text += LOGIC.format(n=n)
        text += "".join(SEQUENCE.format(n=n, step=k, following=(k + 1) % 11) for k in range(11))
    (folder / "cell.st").write_text(text + "END_PROGRAM\n")
    return folder / "cell.toml", text.count("\n") + 1


def whole_process(label, *arguments):
    began = time.perf_counter()
    command = [sys.executable, "-m", "plcloop", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    print(
        f"{label}: exit {os.waitstatus_to_exitcode(status)}, {time.perf_counter() - began:.1f} s, "
        f"{usage.ru_utime + usage.ru_stime:.1f} s of processor time, "
        f"{usage.ru_maxrss / 1024:.0f} MB in the largest process",
        flush=True,
    )


def beside_pyrung(python):
    target = Target(CONFIGS / "guard_line.toml", (HERE / "peer" / "door_proof.st",))
    assert target.program
    began = time.process_time()
    status = prove(target, 600).proof.status
    print(f"door logic, plcloop: {status} in {time.process_time() - began:.2f} s", flush=True)
    for label, options in (("with the machine", ["--machine"]), ("terminals only", [])):
        command = [python, HERE / "peer" / "door_proof.py", *options]
        peer = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        print(
            f"pyrung {peer['version']}, {label}: {peer['results']} in {peer['seconds']:.2f} s",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pyrung", help="a Python that has pyrung")
    options = parser.parse_args()
    if options.pyrung:
        beside_pyrung(options.pyrung)
    with tempfile.TemporaryDirectory() as name:
        out = ("--out", Path(name) / "out")
        whole_process("run guard_line", "run", CONFIGS / "guard_line.toml", "--require-proof", *out)
        for bench in ("robot_cell", "muting_crossed", "muting_sequential", "press_cell"):
            whole_process(f"prove {bench}", "prove", CONFIGS / f"{bench}.toml", *out)
        cell, lines = write_cell(Path(name))
        whole_process(f"prove {STATIONS + 1} functions in {lines} lines", "prove", cell, *out)


if __name__ == "__main__":
    main()
