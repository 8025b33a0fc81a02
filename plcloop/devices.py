"""What a device type of your own is made from. See docs/extending.md for the public members."""

from emulators.design import Subsystem
from emulators.machine import Machine
from emulators.part import Part
from emulators.roles import INPUT, TRUTH, Action, Channel, Demand
from emulators.spec import DeviceSpec, Rated
from emulators.units import Period

__all__ = [
    "INPUT",
    "TRUTH",
    "Action",
    "Channel",
    "Demand",
    "DeviceSpec",
    "Machine",
    "Part",
    "Period",
    "Rated",
    "Subsystem",
]
