"""For a proof: the most that muting logic in the PLC may allow.

The PLC cannot tell a person from a pallet, so these rules are over its terminals. They hold logic
only to what its sensors have shown steadily, so that it may filter them.
"""

from collections.abc import Iterator, Sequence

from plcloop_emulators.devices.inputs.muting.table import MutingTable
from plcloop_emulators.machine import Machine
from plcloop_emulators.roles import Demand, Hazard
from plcloop_emulators.rules import POWER_LOST, Before, Memory, Rule, fell, rose
from plcloop_emulators.signals import FALSE, Condition, Signal, all_of, any_of
from plcloop_emulators.ties import Duty, Excuse, Free, Lag, LogicRules, Premise, declare, tie
from plcloop_emulators.units import MS, SECOND, format_duration

STEADY = 100 * MS

Named = tuple[str, Signal]


def _steady(condition: Condition) -> Condition:
    return Lag(condition, STEADY, 0)


def _lately(condition: Condition) -> Condition:
    return Lag(condition, 0, STEADY)


class Envelope:
    def __init__(
        self,
        machine: Machine,
        demand: Demand,
        table: MutingTable,
        sensors: Sequence[Named],
        key: Named | None,
    ) -> None:
        """`sensors` are from the outside in."""
        self._name, self._table = demand.name, table
        self._interrupted = all_of(one.carried for one in demand.inputs)
        entering = Before(Memory(rose(demand.exposed), lasts=STEADY))
        for name, signal in sensors:
            covered = Free(f"cover {name}", f"uncover {name}", signal)
            tie(machine, signal, entering & Before(signal) | ~entering & covered)
        self._key: Condition = FALSE
        if key:
            name, self._key = key
            turned = Free(f"turn {name}", f"release {name}", self._key)
            tie(machine, key[1], turned & ~Before(demand.exposed) & ~entering)
            # The key is as deliberate as a reset, so logic may start on it alone.
            declare(machine, Excuse("start_without_reset", Memory(rose(self._key), lasts=SECOND)))
        self._key_held = _lately(self._key)
        inward = [signal for _, signal in sensors]
        outward = inward[::-1]
        self._ways = {"crossed": [inward], "exit": [outward]}.get(table.layout, [inward, outward])
        """The sensors in the order in which a load may meet them."""
        self._occupied = any_of(inward)
        in_use = Lag(self._occupied, 0, (table.signal_gap + table.hold) * 3 // 2 + STEADY)
        self._ended = ~in_use | POWER_LOST
        self.bridged = in_use | self._key_held
        text = (
            f"Nobody enters {demand.name} along with a load, or while its override key is held. "
            "Logic cannot tell that from a pallet."
        )
        declare(machine, LogicRules(demand.name, self._rules), Premise(text))

    def _rules(self, duty: Duty) -> Iterator[Rule]:
        for hazard in duty.hazards:
            for name, requirement, breach, allowed in self._limits(duty, hazard):
                unseen = self._interrupted & all_of(hazard.commands) & ~allowed
                yield Rule(
                    name,
                    f"{self._name} {requirement}",
                    Lag(unseen, duty.limit, 0),
                    f"{{hazards}} ran on with {self._name} interrupted, {breach}",
                    hazard.name,
                )

    def _overriding(self, hazard: Hazard) -> Condition:
        commanded = all_of(hazard.commands)
        turned_anew = Memory(~self._key | POWER_LOST, commanded & _steady(self._key))
        begins = self._key_held & turned_anew & ~commanded & _lately(self._occupied)
        return Memory(begins, ~self._key_held | fell(commanded))

    def _limits(self, duty: Duty, hazard: Hazard) -> Iterator[tuple[str, str, str, Condition]]:
        table, overriding = self._table, self._overriding(hazard)

        def begun_unless(forbidden: Sequence[Condition]) -> Condition:
            pairs = (way[0] & way[1] & ~one for way, one in zip(self._ways, forbidden, strict=True))
            return Memory(any_of(pairs), self._ended) | overriding

        def alone(one: Condition, other: Condition, duration: int) -> Condition:
            return Memory(Lag(one & ~other, duration, 0), ~one)

        apart = duty.at_most(table.discrepancy)
        yield (
            "muted_by_slow_pair",
            f"is muted only by a pair of sensors within {format_duration(table.discrepancy)}",
            "although the sensors of the pair came too far apart",
            begun_unless([alone(a, b, apart) | alone(b, a, apart) for a, b, *_ in self._ways]),
        )
        if table.ordered:
            yield (
                "muted_out_of_order",
                "is muted only by sensors in the order of travel",
                "although the sensors came out of order",
                begun_unless([alone(b, a, STEADY) for a, b, *_ in self._ways]),
            )
        # A pair begins another passage only once each of its sensors has been clear.
        passing = any_of(_steady(way[0] & way[1]) for way in self._ways)
        begins = any_of(
            a & b & ~Memory(passing & a, ~a) & ~Memory(passing & b, ~b) for a, b, *_ in self._ways
        )
        yield (
            "muted_too_long",
            f"is muted for at most {format_duration(table.time_limit)}, which nothing renews",
            "beyond the time limit of its muting",
            Memory(begins, lasts=duty.at_most(table.time_limit)) | overriding,
        )
        if limit := table.override_limit:
            cleared = ~self._occupied & ~self._interrupted
            jammed = _steady(self._interrupted)
            clearing = Memory(rose(on := all_of(hazard.commands)) & jammed, ~on | cleared)
            yield (
                "overridden_too_long",
                f"is overridden for at most {format_duration(limit)}, which nothing renews",
                "beyond the time limit of its override",
                ~Lag(clearing, duty.at_most(limit), 0),
            )
