"""The one result record, stored as results.json. Every report and model reads only this.

Times are milliseconds. A measured time is its upper bound; `*_low_ms` is the lower one.
Released fields keep their meaning, and a new field has a default, so that old files still open.
"""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from plcloop.record.assessment import Assessment
from plcloop.record.proof import Proof
from plcloop.record.validation import Effect, Identity, Log, Task
from plcloop_emulators.design import Category, Subsystem
from plcloop_emulators.sketch import Sketch

Verdict = Literal["pass", "fail", "inconclusive"]
Outcome = Literal[
    "no_effect",
    "safe",
    "dangerous_detected",
    "dangerous_undetected",
    "inconclusive",
    "function_lost",
]
"""From best to worst."""


class Entry(BaseModel):
    model_config = ConfigDict(defer_build=True)


class Wave(Entry):
    signal: str
    kind: Literal["input", "output", "truth"]
    initial: bool
    edges_ms: list[float]
    known_until_ms: float | None = None
    """Set if it had too many edges to store."""


class Mark(Entry):
    at_ms: float
    kind: Literal["inject", "demand", "step", "shown", "detected", "limit", "lost"]
    text: str


class Trace(Entry):
    duration_ms: float
    waves: list[Wave]
    marks: list[Mark]
    always_on: list[str] | None = None
    """Of the signals that have no wave, these were TRUE and the others FALSE."""


class Spread(Entry):
    count: int
    min_ms: float
    median_ms: float
    p99_ms: float
    max_ms: float


class SweepPoint(Entry):
    at_ms: float
    accepted: bool


class Measurement(Entry):
    """A time that lies between `low_ms` and `high_ms`; with no upper bound, none was found."""

    kind: str
    """`response`, `discrepancy_closing`, `discrepancy_opening`, or a device family's own."""
    subject: str
    function: str
    label: str
    low_ms: float
    high_ms: float | None
    declared_ms: float | None = None
    sweep: list[SweepPoint] = Field(default_factory=list)
    spread: Spread | None = None


class Finding(Entry):
    """A weakness of the design. It fails the run only through a check that says so."""

    kind: str
    """`masked`, `function_lost`, or a device family's own."""
    title: str
    function: str = ""
    faults: list[str] = Field(default_factory=list)
    steps: list[str] = Field(default_factory=list)
    detail: str = ""
    trace: Trace | None = None


class SourceLine(Entry):
    place: str
    """File and line; for a diagram, its rung or network."""
    text: str = ""
    values: dict[str, str] = Field(default_factory=dict)
    """Of the variables that decided what it did."""


class Failure(Entry):
    """What it takes to see a failure again, and to mend it."""

    steps: list[str]
    """From power-up, as a scenario file has them."""
    timeline: list[Mark] = Field(default_factory=list)
    """The same steps and the loss, with their times since power-up."""
    triggers: list[str] = Field(default_factory=list)
    """What was out of the ordinary: a long wait, a held button, another demand."""
    why: str = ""
    """What `lines` explain, as a sentence."""
    lines: list[SourceLine] = Field(default_factory=list)
    """From the output back towards the inputs."""
    remedy: str = ""
    reproduces: bool = False
    """Whether the steps were seen to fail by themselves, with no check to judge them."""
    masks: str | None = None
    """The function that they restart with a fault present."""
    scenario: str = ""
    """The file with the steps, relative to results.json."""


class Undriven(Entry):
    """A variable that can reach a safety output, and that neither program nor bench writes."""

    name: str
    type: str
    place: str
    kind: Literal["free", "pinned", "setting", "unconnected"]
    value: str
    """Its first value, which all but a free one are taken to keep."""


class Check(Entry):
    id: str
    passed: bool
    inconclusive: bool = False
    title: str = ""
    function: str = ""
    detail: str = ""
    measurements: list[Measurement] = Field(default_factory=list)
    findings: list[Finding] = Field(default_factory=list)
    trace: Trace | None = None
    """Of a check that did not pass."""
    repeated: list[str] = Field(default_factory=list)
    """On a wire: why a part of it had to be taken again, once for each time."""
    open_to_proof: bool = False
    """It is inconclusive only because not every value could be tried, so a proof settles it."""
    found_by: Literal["proof", "campaign"] | None = None
    """Set if it is listed only while it fails: what must then pass to show that it is mended."""
    waits_cut_ms: list[float] = Field(default_factory=list)
    """The shortest and longest wait that ended while the program was still at work."""
    failure: Failure | None = None
    log: Log | None = None
    effects: list[Effect] = Field(default_factory=list)


class Trial(Entry):
    """The worst result of a fault, or of faults in the order in which they were injected."""

    faults: list[str]
    outcome: Outcome
    by_function: dict[str, Outcome] = Field(default_factory=dict)
    detail: str = ""
    phase: Literal["running", "waiting"] = "running"
    demand: str = ""
    mode: str = ""
    """In which the machine ran when its `steps` began, unless as it powers up."""
    detection_ms: float | None = None
    """From when the fault first showed at the PLC's inputs."""
    detection_low_ms: float | None = None
    detection_is_upper_bound: bool = False
    """No fault output showed it: this is the time until a restart was seen to be refused."""
    latency_ms: float | None = None
    """From the injection to the detection."""
    revealed_by: Literal["itself", "exercise", "demand"] | None = None
    """What it took for the fault to show at the PLC's inputs."""
    response_ms: float | None = None
    """The slowest stop of the trial."""
    response_low_ms: float | None = None
    detection_spread: Spread | None = None
    response_spread: Spread | None = None
    steps: list[str] = Field(default_factory=list)
    trace: Trace | None = None
    simulated_ms: float = 0
    repeated: list[str] = Field(default_factory=list)
    """On a wire: why a pass of it had to be taken again, once for each time."""
    stand_ins: list[str] = Field(default_factory=list)
    """On a wire: the trials in which the PLC got the very inputs that this one gives it."""
    tried_itself: bool = True
    """False if `stand_ins` stood for every pass of it."""
    found_by: Literal["proof", "campaign"] | None = None
    """Set if it is listed only while it fails: what must then pass to show that it is mended."""
    waits_cut_ms: list[float] = Field(default_factory=list)
    """The shortest and longest wait that ended while the program was still at work."""
    failure: Failure | None = None
    reached: int | None = Field(default=None, exclude=True)
    """A bit for each stretch of the program that its process had run by then."""


class FaultEntry(Entry):
    id: str
    description: str
    device: str
    component: str
    share: float
    """Its weight among the component's dangerous failures; 0 if it is not dangerous by nature."""
    justification: str | None = None
    """Why the user excluded it."""


class FunctionDesign(Entry):
    name: str
    category: Category
    required_pl: str | None
    ccf: int | None
    response_limit_ms: float
    run_down_ms: float | None = None
    demand_cycle_s: float | None = None
    demands: list[str]
    hazards: list[str]
    start: str = "reset"
    """Its start procedure."""
    applies: list[str] = Field(default_factory=list)
    """Its modes; it always applies if there are none."""
    rules: list[str] = Field(default_factory=list)
    """What it was held to, in words."""
    subsystems: list[Subsystem]


class Usage(Entry):
    days_per_year: float
    hours_per_day: float
    mission_years: float


class Wiring(Entry):
    """One device, for the diagram."""

    device: str
    type: str
    inputs: list[str]
    outputs: list[str]
    settings: dict[str, object]
    """Its table in the bench file, as written."""
    sketch: Sketch | None = None


class Origin(Entry):
    bench_name: str
    bench_file: str
    sha256: dict[str, str]
    """Of the bench file and each program file, by file name."""
    library_blocks: list[str] = Field(default_factory=list)
    """The shipped blocks that stood in for ones the program calls but does not define."""
    library: str | None = None
    """Whose blocks those are, if the bench says."""
    block_libraries: dict[str, str] = Field(default_factory=dict)
    """For each of those blocks, the library that it comes from."""
    link: str
    link_type: str
    link_address: str | None = None
    signature: str | None = None
    """Of the PLC's program, as read through a link that maps it."""
    scan_ms: float
    fault_output: str | None = None
    resolution_ms: float = 0
    plcloop_version: str
    python_version: str
    started: str


class Shard(Entry):
    """One part of a campaign that was split, with what `plcloop merge` needs to join them."""

    number: int
    count: int
    faults: list[str]
    """Those of all shards together, in order."""
    pairs: bool
    repeat: int
    partial: str | None = None
    """Why even all shards together are not the whole campaign."""


class RunRecord(Entry):
    format: Literal[1] = 1
    verdict: Verdict = "inconclusive"
    reasons: list[str] = Field(default_factory=list)
    simulated_ms: float = 0
    partial: str | None = None
    """Why this is not the whole campaign."""
    interrupted: str | None = None
    """Why the run ended before it had done what was asked."""
    resumed: int = 0
    """How many of its checks and trials `--resume` took from an earlier run."""
    shard: Shard | None = None
    origin: Origin
    usage: Usage
    functions: list[FunctionDesign]
    wiring: list[Wiring]
    faults: list[FaultEntry]
    """All of the bench's faults, tried or not."""
    checks: list[Check] = Field(default_factory=list)
    trials: list[Trial] = Field(default_factory=list)
    assumed: list[str] = Field(default_factory=list)
    """What the verdict takes for granted, as sentences."""
    not_tested: list[str] = Field(default_factory=list)
    undriven: list[Undriven] = Field(default_factory=list)
    unreached: list[SourceLine] | None = None
    """The lines that no check or trial ran. None where that is not known."""
    assessment: Assessment | None = None
    proof: Proof = Field(default_factory=Proof)
    identity: Identity = Field(default_factory=Identity)
    checklist: list[Task] = Field(default_factory=list)

    @property
    def measurements(self) -> list[Measurement]:
        return [one for check in self.checks for one in check.measurements]

    @property
    def findings(self) -> list[Finding]:
        return [one for check in self.checks for one in check.findings]
