"""door_proof.st as rungs, with the rules of guard_line as further rungs, for pyrung's `always`.

Run by proof_speed.py with the Python of an environment that has pyrung. The inputs are free, and
the rules are over the terminals, so pyrung is spared the contactors, the faults and power cuts.
"""

import json
import time
from importlib.metadata import version

from pyrung import And, Bool, Or, Program, Rung, Timer, latch, on_delay, out, reset
from pyrung.core.analysis.prove import always

NAMES = ("Ch1", "Ch2", "Button", "K1Fb", "K2Fb")


def ladder():
    ch1, ch2, button, k1_fb, k2_fb = (Bool(name, external=True) for name in NAMES)
    closed, opened, differs, dropped = map(Bool, ("Closed", "Opened", "Differs", "Dropped"))
    released, was_pressed, healthy, run = map(Bool, ("Released", "WasPressed", "Healthy", "Run"))
    channel_fault, drop_fault, pull_fault = map(Bool, ("ChannelFault", "DropFault", "PullFault"))
    differing, not_dropped, not_pulled = map(Timer.clone, ("Differing", "NotDropped", "NotPulled"))
    must_open, was_on, was_down, started = map(Bool, ("MustOpen", "WasOn", "WasDown", "Started"))
    moved, seen1, seen2, owed = map(Bool, ("Moved", "Owes1", "Owes2", "OwesFeedback"))
    exposed, idle, stale = map(Timer.clone, ("Exposed", "Idle", "Stale"))
    permit, alone, too_late = map(Bool, ("Permit", "Alone", "TooLate"))
    was_open, was1, was2, same = map(Bool, ("WasOpen", "Was1", "Was2", "Same"))
    long_open, apart = map(Timer.clone, ("LongOpen", "Apart"))
    rungs = (
        ((ch1, ch2), lambda: out(closed)),
        ((~ch1, ~ch2), lambda: out(opened)),
        ((~closed, ~opened), lambda: out(differs)),
        ((k1_fb, k2_fb), lambda: out(dropped)),
        ((was_pressed, ~button), lambda: out(released)),
        ((button,), lambda: out(was_pressed)),
        ((differs,), lambda: on_delay(differing, 510)),
        ((differing.Done,), lambda: latch(channel_fault)),
        ((opened,), lambda: reset(channel_fault)),
        ((run, ~closed), lambda: latch(must_open)),
        ((opened,), lambda: reset(must_open)),
        ((~run, ~dropped), lambda: on_delay(not_dropped, 310)),
        ((not_dropped.Done,), lambda: latch(drop_fault)),
        ((run, Or(k1_fb, k2_fb)), lambda: on_delay(not_pulled, 310)),
        ((not_pulled.Done,), lambda: latch(pull_fault)),
        ((released, dropped), lambda: (reset(drop_fault), reset(pull_fault))),
        ((~channel_fault, ~drop_fault, ~pull_fault, ~must_open), lambda: out(healthy)),
        ((released, dropped), lambda: latch(run)),
        ((Or(~closed, ~healthy),), lambda: reset(run)),
        # The rules.
        ((run, ~was_on), lambda: out(started)),
        ((~closed,), lambda: on_delay(exposed, 70)),
        ((was_down, ~button), lambda: out(moved)),
        ((moved,), lambda: latch(permit)),
        ((permit, ~moved), lambda: on_delay(idle, 5500)),
        ((Or(~closed, idle.Done),), lambda: reset(permit)),
        ((was_on, ~closed), lambda: (latch(seen1), latch(seen2))),
        ((~ch1,), lambda: reset(seen1)),
        ((~ch2,), lambda: reset(seen2)),
        ((~run, ~dropped), lambda: on_delay(stale, 5500)),
        ((Or(was_on, stale.Done),), lambda: latch(owed)),
        ((dropped,), lambda: reset(owed)),
        (
            (Or(And(ch1, was1), And(~ch1, ~was1)), Or(And(ch2, was2), And(~ch2, ~was2))),
            lambda: out(same),
        ),
        ((~same,), lambda: reset(alone)),
        ((was_open, differs), lambda: latch(alone)),
        ((alone,), lambda: on_delay(apart, 570)),
        ((apart.Done,), lambda: latch(too_late)),
        ((opened,), lambda: reset(too_late)),
        ((opened,), lambda: on_delay(long_open, 100)),
        ((long_open.Done,), lambda: out(was_open)),
        ((ch1,), lambda: out(was1)),
        ((ch2,), lambda: out(was2)),
        ((run,), lambda: out(was_on)),
        ((button,), lambda: out(was_down)),
    )
    with Program(strict=False) as program:
        for conditions, instructions in rungs:
            with Rung(*conditions):
                instructions()
    rules = [Or(~exposed.Done, ~run)]
    rules += [Or(~started, one) for one in (closed, permit, ~seen1, ~seen2, ~owed, ~too_late)]
    return program, rules


if __name__ == "__main__":
    program, rules = ladder()
    began = time.process_time()
    # By default it changes only one input in a scan.
    results = always(program, rules, joint_inputs=(NAMES,))
    seconds, kinds = time.process_time() - began, [type(one).__name__ for one in results]
    print(json.dumps({"version": version("pyrung"), "seconds": seconds, "results": kinds}))
