"""Safety functions, with their names resolved against a wired machine."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from plcloop.bench.model import FunctionTable, Start
from plcloop_emulators.errors import SpecError
from plcloop_emulators.machine import Machine
from plcloop_emulators.roles import Button, Channel, Demand, Hazard, Mode, Proviso, Support
from plcloop_emulators.signals import TRUE, Condition, any_of

Role = TypeVar("Role", Demand, Hazard)
Named = TypeVar("Named")


@dataclass(frozen=True)
class Function:
    name: str
    table: FunctionTable
    demands: tuple[Demand, ...]
    hazards: tuple[Hazard, ...]
    modes: tuple[Mode, ...]
    reset: Button | None
    start_button: Button | None
    stop_button: Button | None
    acknowledge: Button | None
    holds: tuple[Button, ...]
    provisos: tuple[Proviso, ...] = ()
    supports: tuple[str, ...] = ()
    """Devices that make no demand, and yet can make it fail."""
    working_modes: tuple[Mode | None, ...] = (None,)
    """Those to try it in, the usual one first. None leaves the machine as it powers up."""
    awaits_start: bool = False
    """Whether its hazards always wait for a start after its reset, its own or another's."""

    def in_each_mode(self) -> list["Function"]:
        """Itself, and then a copy for each further mode, which has that one as its usual."""
        return [self, *(replace(self, working_modes=(one,)) for one in self.working_modes[1:])]

    @property
    def procedure(self) -> Start:
        return self.table.procedure

    @property
    def buttons(self) -> tuple[Button, ...]:
        named = self.reset, self.start_button, self.stop_button, self.acknowledge, *self.holds
        return tuple(filter(None, named))

    @property
    def start_words(self) -> str:
        """What makes it start, to follow "on" or "after"."""
        held = "holding its controls"
        return {
            "reset": "a reset",
            "reset_then_start": "a reset and a start",
            "automatic": "the end of the demand",
            "hold_to_run": f"a reset and {held}" if self.reset else held,
        }[self.procedure]

    @cached_property
    def applies(self) -> Condition:
        return any_of(mode.active for mode in self.modes) if self.modes else TRUE

    @cached_property
    def demanded(self) -> Condition:
        return any_of(demand.exposed for demand in self.demands) & self.applies

    def paths(self, demand: Demand) -> Iterator[tuple[Channel, tuple[Hazard, ...]]]:
        """Each channel that must carry the demand, with the hazards that depend on it."""
        yield from ((channel, self.hazards) for channel in demand.channels)
        if demand.access:
            yield demand.access.reported, self.hazards
        yield from ((channel, (one,)) for one in self.hazards for channel in one.channels)

    @property
    def limit(self) -> int:
        return self.table.response

    @property
    def energy_limit(self) -> int:
        """From a demand until the channels of every hazard are off, after any controlled stop."""
        is_controlled = any(hazard.energised for hazard in self.hazards)
        return (is_controlled and self.table.harmless_within) or self.limit

    @cached_property
    def exposed_mask(self) -> int:
        return sum({demand.exposed.mask for demand in self.demands})

    @cached_property
    def hazard_mask(self) -> int:
        return sum(hazard.powered.mask for hazard in self.hazards)

    @cached_property
    def distinct_demands(self) -> tuple[Demand, ...]:
        """The first of each set of demands that arrive at the same PLC inputs."""
        first: dict[object, Demand] = {}
        for demand in self.demands:
            first.setdefault(demand.channels, demand)
        return tuple(first.values())

    @cached_property
    def devices(self) -> frozenset[str]:
        return frozenset(
            [button.name for button in self.buttons]
            + [mode.device for mode in self.modes]
            + list(self.supports)
            + [demand.device for demand in self.demands]
            + [demand.access.button for demand in self.demands if demand.access]
            + [hazard.device for hazard in self.hazards]
            + [channel.name for hazard in self.hazards for channel in hazard.channels]
        )


def resolve_functions(tables: Mapping[str, FunctionTable], machine: Machine) -> list[Function]:
    functions = [_resolve(name, table, machine) for name, table in tables.items()]
    # What no function lists would never be judged, and so could never fail.
    _require_listed(machine.demands, (one.demands for one in functions), "demands")
    _require_listed(machine.hazards, (one.hazards for one in functions), "stops")
    named = {name for function in functions for name in function.devices}
    for name, button in machine.buttons.items():
        if name not in named and not button.resets:
            cause = f"no function has '{name}' as its `start_button`, `stop_button` or `hold`"
            raise SpecError(("devices", name), cause)
    functions = [
        replace(
            one,
            provisos=tuple(each for each in machine.offered(Proviso) if _concerns(each, one)),
            supports=_supports(one, machine),
            working_modes=_working_modes(one, functions, machine),
            awaits_start=all(_awaits_start(each, one, functions) for each in one.hazards),
        )
        for one in functions
    ]
    for proviso in machine.offered(Proviso):
        if not any(proviso in one.provisos for one in functions):
            modes = ", ".join(mode.name for mode in proviso.modes)
            cause = f"no function that uses it has {modes} in its `applies`"
            raise SpecError(("devices", proviso.device), cause)
    return functions


def _concerns(proviso: Proviso, function: Function) -> bool:
    in_mode = not proviso.modes or any(one in function.modes for one in proviso.modes)
    return in_mode and proviso.device in function.devices


def _supports(function: Function, machine: Machine) -> tuple[str, ...]:
    devices = [mode.device for mode in function.modes]
    if any(demand.access for demand in function.demands):
        hazards = [hazard.name for hazard in function.hazards]
        devices += [one.device for one in machine.offered(Support) if one.hazard in hazards]
    return tuple(one for one in dict.fromkeys(devices) if one in machine.subsystems)


def _awaits_start(hazard: Hazard, function: Function, functions: Iterable[Function]) -> bool:
    covering = [one for one in functions if hazard in one.hazards]
    starting = [one for one in covering if one.procedure in ("reset_then_start", "hold_to_run")]
    modes = set(function.modes or (mode for one in covering for mode in one.modes))
    started_in = {mode for one in starting for mode in one.modes}
    return any(not one.modes for one in starting) or (bool(modes) and modes <= started_in)


def _working_modes(
    function: Function, functions: Iterable[Function], machine: Machine
) -> tuple[Mode | None, ...]:
    """A function that always applies is tried in each mode in which its hazards may run."""
    if function.modes:
        return function.modes
    sharing = [one for one in functions if one.hazard_mask & function.hazard_mask]
    modes = dict.fromkeys(mode for one in sharing for mode in one.modes)
    at_power_up = machine.sample()
    further = [one for one in modes if not one.active.at(at_power_up)]
    return (None, *further) if not modes or len(further) < len(modes) else tuple(further)


def _resolve(name: str, table: FunctionTable, machine: Machine) -> Function:
    at = ("functions", name)

    def find(key: str, wanted: str, known: Mapping[str, Named], kind: str) -> Named:
        if wanted not in known:
            raise SpecError((*at, key), f"'{wanted}' is not a {kind}", wanted, known)
        return known[wanted]

    def button(key: str) -> Button | None:
        wanted = getattr(table, key)
        return find(key, wanted, machine.buttons, "button") if wanted else None

    function = Function(
        name,
        table,
        reset=button("reset"),
        start_button=button("start_button"),
        stop_button=button("stop_button"),
        acknowledge=button("acknowledge"),
        holds=tuple(find("hold", one, machine.buttons, "button") for one in table.hold),
        modes=tuple(find("applies", one, machine.modes, "mode") for one in table.applies),
        demands=_pick(table.demands, machine.demands, (*at, "demands"), "protective device"),
        hazards=_pick(table.stops, machine.hazards, (*at, "stops"), "load"),
    )
    held = [demand.name for demand in function.demands if demand.at_rest]
    if held and table.procedure != "hold_to_run":
        raise SpecError(at, f'{held[0]} must be held, so the function needs start = "hold_to_run"')
    if table.procedure == "hold_to_run" and not (held or table.hold):
        raise SpecError(at, "nothing is held to run: name a button in `hold`")
    if table.harmless_within and not any(hazard.lingers for hazard in function.hazards):
        cause = "none of its hazards moves without power; give the load a `run_down`"
        raise SpecError((*at, "harmless_within"), cause)
    return function


def _pick(
    names: list[str], roles: Mapping[str, Role], at: tuple[str, ...], kind: str
) -> tuple[Role, ...]:
    picked: dict[str, Role] = {}
    for name in names:
        found = {key: role for key, role in roles.items() if name in (key, role.device)}
        if not found:
            known = dict.fromkeys([*(role.device for role in roles.values()), *roles])
            raise SpecError(at, f"'{name}' is not a {kind}", name, known)
        picked |= found
    return tuple(picked.values())


def _require_listed(
    roles: Mapping[str, Role], listed: Iterable[tuple[Role, ...]], key: str
) -> None:
    names = {role.name for group in listed for role in group}
    for name, role in roles.items():
        if name not in names:
            raise SpecError(("devices", role.device), f"no function has '{name}' in its `{key}`")
