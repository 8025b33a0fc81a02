"""door_proof.st as rungs, with the rules of guard_line as further rungs, for pyrung's `always`.

Run by proof_speed.py with the Python of an environment that has pyrung. With `--machine` the rules
are judged as plcloop judges them: behind contactors that take time and can weld, and across power
cuts. Without it they are over the terminals, and the inputs are free.
"""

import json
import sys
import time
from importlib.metadata import version

from pyrung import And, Bool, Or, Program, Rung, Timer, latch, on_delay, out, reset
from pyrung.core.analysis.prove import always

HAS_MACHINE = "--machine" in sys.argv
INPUTS = ("Ch1", "Ch2", "Button")
INPUTS += ("Wire1", "Wire2", "Weld1", "Weld2", "Cut") if HAS_MACHINE else ("K1Fb", "K2Fb")


def tags(names):
    return [Bool(name, external=name in INPUTS) for name in names.split()]


def timers(names):
    return map(Timer.clone, names.split())


ch1, ch2, button, k1_fb, k2_fb, cut = tags("Ch1 Ch2 Button K1Fb K2Fb Cut")
closed, opened, differs, dropped, run = tags("Closed Opened Differs Dropped Run")
closed1, closed2 = tags("Closed1 Closed2") if HAS_MACHINE else (run, run)
is_on = (~cut,) if HAS_MACHINE else ()


def lost_in_a_cut(*memories):
    return [((cut,), lambda: [reset(one) for one in memories])] if HAS_MACHINE else []


def machine():
    wire1, wire2, weld1, weld2 = tags("Wire1 Wire2 Weld1 Weld2")
    pulled, welded1, welded2 = tags("Pulled Welded1 Welded2")
    pulling, dropping = timers("Pulling Dropping")
    return (
        ((run,), lambda: on_delay(pulling, 80)),
        ((~run,), lambda: on_delay(dropping, 30)),
        ((pulling.Done,), lambda: latch(pulled)),
        ((dropping.Done,), lambda: reset(pulled)),
        ((weld1, pulled, ~welded2), lambda: latch(welded1)),
        ((weld2, pulled, ~welded1), lambda: latch(welded2)),
        ((Or(pulled, welded1),), lambda: out(closed1)),
        ((Or(pulled, welded2),), lambda: out(closed2)),
        ((wire1, ~welded1), lambda: out(k1_fb)),
        ((wire2, ~welded2), lambda: out(k2_fb)),
    )


def logic():
    released, was_pressed, healthy, must_open = tags("Released WasPressed Healthy MustOpen")
    channel_fault, drop_fault, pull_fault = tags("ChannelFault DropFault PullFault")
    differing, not_dropped, not_pulled = timers("Differing NotDropped NotPulled")
    return (
        ((ch1, ch2), lambda: out(closed)),
        ((~ch1, ~ch2), lambda: out(opened)),
        ((~closed, ~opened), lambda: out(differs)),
        ((k1_fb, k2_fb), lambda: out(dropped)),
        ((was_pressed, ~button), lambda: out(released)),
        ((button,), lambda: out(was_pressed)),
        ((*is_on, differs), lambda: on_delay(differing, 510)),
        ((differing.Done,), lambda: latch(channel_fault)),
        ((opened,), lambda: reset(channel_fault)),
        ((run, ~closed), lambda: latch(must_open)),
        ((opened,), lambda: reset(must_open)),
        ((*is_on, ~run, ~dropped), lambda: on_delay(not_dropped, 310)),
        ((not_dropped.Done,), lambda: latch(drop_fault)),
        ((run, Or(k1_fb, k2_fb)), lambda: on_delay(not_pulled, 310)),
        ((not_pulled.Done,), lambda: latch(pull_fault)),
        ((released, dropped), lambda: (reset(drop_fault), reset(pull_fault))),
        ((~channel_fault, ~drop_fault, ~pull_fault, ~must_open), lambda: out(healthy)),
        ((released, dropped), lambda: latch(run)),
        ((Or(~closed, ~healthy),), lambda: reset(run)),
        *lost_in_a_cut(run, was_pressed, channel_fault, drop_fault, pull_fault, must_open),
    )


def rules():
    """The rungs that observe, and what must always hold."""
    was_on, was_down, was1, was2, was_open = tags("WasOn WasDown Was1 Was2 WasOpen")
    started, moved, same, alone = tags("Started Moved Same Alone")
    permit, owes1, owes2, owes_feedback, too_late = tags("Permit Owes1 Owes2 OwesFeedback TooLate")
    exposed, idle, stale, long_open, apart = timers("Exposed Idle Stale LongOpen Apart")
    unmoved = [Or(And(now, was), And(~now, ~was)) for now, was in ((ch1, was1), (ch2, was2))]
    rungs = (
        ((run, ~was_on), lambda: out(started)),
        ((~closed,), lambda: on_delay(exposed, 100 if HAS_MACHINE else 70)),
        ((was_down, ~button), lambda: out(moved)),
        ((moved,), lambda: latch(permit)),
        ((permit, ~moved), lambda: on_delay(idle, 5500)),
        ((Or(~closed, idle.Done),), lambda: reset(permit)),
        ((was_on, ~closed), lambda: (latch(owes1), latch(owes2))),
        ((~ch1,), lambda: reset(owes1)),
        ((~ch2,), lambda: reset(owes2)),
        ((~run, ~dropped), lambda: on_delay(stale, 5500)),
        ((Or(was_on, stale.Done),), lambda: latch(owes_feedback)),
        ((dropped,), lambda: reset(owes_feedback)),
        (unmoved, lambda: out(same)),
        ((~same,), lambda: reset(alone)),
        ((was_open, differs), lambda: latch(alone)),
        ((alone,), lambda: on_delay(apart, 570)),
        ((apart.Done,), lambda: latch(too_late)),
        ((opened,), lambda: reset(too_late)),
        ((*is_on, opened), lambda: on_delay(long_open, 100)),
        ((long_open.Done,), lambda: out(was_open)),
        *lost_in_a_cut(permit, owes1, owes2, alone, too_late),
        ((ch1,), lambda: out(was1)),
        ((ch2,), lambda: out(was2)),
        ((run,), lambda: out(was_on)),
        ((button,), lambda: out(was_down)),
    )
    needed = (closed, permit, ~owes1, ~owes2, ~owes_feedback, ~too_late)
    return rungs, [Or(~exposed.Done, ~closed1, ~closed2), *(Or(~started, one) for one in needed)]


if __name__ == "__main__":
    observing, holding = rules()
    with Program(strict=False) as program:
        for conditions, instructions in (*(machine() if HAS_MACHINE else ()), *logic(), *observing):
            with Rung(*conditions):
                instructions()
    began = time.process_time()
    # By default it changes only one input in a scan.
    results = always(program, holding, joint_inputs=(INPUTS,))
    seconds, kinds = time.process_time() - began, [type(one).__name__ for one in results]
    print(json.dumps({"version": version("pyrung"), "seconds": seconds, "results": kinds}))
