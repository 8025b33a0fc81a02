"""`plcloop run`."""

from pathlib import Path
from typing import Annotated

import typer

from plcloop.cli.models.assess import Interpolate
from plcloop.cli.options import EXIT_STATUS, Bench, Link, Live, Mqtt, Out, Port, Programs
from plcloop.cli.prove import seconds_of
from plcloop.cli.publish import publish, reserve
from plcloop.cli.results.report import Verbose
from plcloop.errors import InputError


def run(
    bench: Bench,
    program: Programs = None,
    link: Link = "embedded",
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="GLOB", help="Inject only the faults that match. Repeatable."),
    ] = None,
    pairs: Annotated[
        bool | None,
        typer.Option(
            "--pairs/--no-pairs",
            help="Follow each undetected fault with every other. The default in Category 4.",
            show_default=False,
        ),
    ] = None,
    scenario: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Replay this in place of the campaign. Repeatable."),
    ] = None,
    repeat: Annotated[
        int, typer.Option(min=1, max=10_000, metavar="N", help="Take each measurement N times.")
    ] = 1,
    resume: Annotated[
        bool, typer.Option("--resume", help="Continue the interrupted run in DIR.")
    ] = False,
    link_faults: Annotated[
        bool, typer.Option("--link-faults", help="Also inject faults of the wire link itself.")
    ] = False,
    every_fault: Annotated[
        bool,
        typer.Option(
            "--every-fault", help="On a wire, let no fault stand for one that looks alike."
        ),
    ] = False,
    jobs: Annotated[
        int | None,
        typer.Option(
            min=1, max=256, metavar="N", help="Processes. By default all cores, if the run is long."
        ),
    ] = None,
    shard: Annotated[
        str | None, typer.Option(metavar="I/N", help="Run one of N parts, for `plcloop merge`.")
    ] = None,
    dask: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run the trials on this Dask scheduler.")
    ] = None,
    no_proof: Annotated[bool, typer.Option("--no-proof", help="Only test the program.")] = False,
    require_proof: Annotated[
        bool, typer.Option("--require-proof", help="A run that is not proved is inconclusive.")
    ] = False,
    proof_limit: Annotated[
        str, typer.Option(metavar="TIME", help="The proof is undecided after this long.")
    ] = "2min",
    interpolate: Interpolate = False,
    mqtt: Mqtt = None,
    port: Port = None,
    live: Live = False,
    verbose: Verbose = False,
    out: Out = Path("plcloop-results"),
) -> None:
    """Run the fault campaign of a bench, and assess the result.

    Exit status: 0 pass, 1 fail, 2 bad input, 3 inconclusive.

    Example: plcloop run configs/guard_line.toml --program mine.st --only "K1.*"
    """
    import asyncio
    from contextlib import ExitStack

    from plcloop.campaign.runner import Campaign, Listener, Plan
    from plcloop.campaign.scale.shards import parse_shard
    from plcloop.campaign.target import Target
    from plcloop.cli.progress import Progress
    from plcloop.judge.verdict import conclude

    if scenario and (only or pairs or resume or link_faults or shard or dask):
        raise InputError(
            "--scenario takes the place of the campaign, so it does not go with --only, --pairs, "
            "--resume, --link-faults, --shard or --dask"
        )
    if jobs and dask:
        raise InputError("give either --jobs or --dask")
    if no_proof and require_proof:
        raise InputError("give either --no-proof or --require-proof")
    seconds = seconds_of("--proof-limit", proof_limit)
    target = Target(bench, tuple(program or ()), link, port, live)
    journal = out / "journal.jsonl" if resume or not (target.embedded or scenario) else None
    plan = Plan(
        only=tuple(only or ()),
        repeat=repeat,
        link_faults=link_faults,
        every_fault=every_fault,
        journal=journal,
        resume=resume,
        pairs=pairs,
        shard=None if shard is None else parse_shard(shard),
        scenarios=tuple(scenario or ()),
        jobs=jobs,
        dask=dask,
    )
    listeners: list[Listener] = [Progress()]
    campaign = Campaign(target, plan, listeners)
    with ExitStack() as stack:
        listeners.append(stack.enter_context(reserve(out)))
        if mqtt is not None:
            from plcloop.emulate.telemetry import campaign_telemetry

            listeners.append(stack.enter_context(campaign_telemetry(mqtt, target)))
        record = asyncio.run(campaign.run())
        if no_proof:
            record.proof.reason = "--no-proof was given"
        elif scenario and not require_proof:
            record.proof.reason = "only saved scenarios were replayed"
        else:
            from plcloop.prove.prover import add_proof

            add_proof(record, target, seconds, jobs)
        record.proof.required = require_proof
        conclude(record, interpolate)
        publish(record, out, verbose)
        campaign.discard_journal()
    if record.interrupted and journal:
        print("To continue, run the same command with --resume.")
    raise typer.Exit(EXIT_STATUS[record.verdict])
