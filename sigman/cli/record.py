"""Recording without a window."""

import signal
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from sigman.acquisition.device import described_devices, for_device
from sigman.acquisition.setups import Setup, load_setup
from sigman.cli.options import name_or_path, pairs
from sigman.cli.output import print_notes
from sigman.model.errors import SigmanError
from sigman.model.subject import FIELDS, checked_field

Options = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="A device's option or a subject field."),
]


def devices(settings: Options = None) -> None:
    """List the devices, and what they support."""
    for name, (lines, problem) in described_devices(**pairs("--set", settings)).items():
        print(
            name, *(f"  {line}" for line in lines or [problem or "Nothing is connected."]), sep="\n"
        )


def record(
    out: Annotated[Path, typer.Option(metavar="FILE", help="The new .sigman file.")],
    device: Annotated[str, typer.Option(metavar="NAME", help="See `sigman devices`.")] = "",
    seconds: Annotated[
        float | None, typer.Option(metavar="N", min=0.01, help="When to stop.")
    ] = None,
    setup: Annotated[str, typer.Option(metavar="FILE", help="A set-up's file or name.")] = "",
    protocol: Annotated[str, typer.Option(metavar="FILE", help="A protocol's file or name.")] = "",
    settings: Options = None,
) -> None:
    """Record until Ctrl+C, the time given, or the protocol's end."""
    from sigman.acquisition.conducting import Conductor
    from sigman.acquisition.feedback import Feedback
    from sigman.acquisition.protocols import load_protocol
    from sigman.acquisition.recorder import Recorder

    setup, protocol = name_or_path(setup), name_or_path(protocol)
    given, chosen = pairs("--set", settings), load_setup(setup) if setup else Setup()
    if not (device or chosen.device):
        raise SigmanError("Name the device with --device. `sigman devices` lists them.")
    chosen = for_device(chosen, device or chosen.device)
    subject = {name: checked_field(name, given.pop(name)) for name in FIELDS if name in given}
    phases = load_protocol(protocol) if protocol else None
    recorder = Recorder(replace(chosen, options=chosen.options | given))
    conductor = phases and Conductor(recorder, phases, Feedback(recorder.channels, recorder.rate))
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: recorder.end())
    try:
        recorder.record(
            out, seconds=seconds, subject=subject, then=conductor.start if conductor else None
        )
        print(
            f"Recording {len(recorder.channels)} channels at {recorder.rate:.10g} Hz. Ctrl+C "
            f"stops.",
            flush=True,
        )
        _watch(recorder, conductor)
    finally:
        project = recorder.stop()
    print_notes(recorder.notes)
    if project and project.path:
        length = max(each.end for each in project.waveforms.values())
        print(f"Wrote {length:.1f} s to {project.path}")
    if problem := recorder.problem or recorder.interruption:
        raise SigmanError(problem)


def _watch(recorder: Any, conductor: Any) -> None:
    said: list[str] = []
    while not recorder.ended.wait(0.2):
        news = [f"{name} is {what}." for name, what in recorder.live.warnings().items()]
        news += recorder.warnings
        if conductor and (phase := conductor.phase):
            news.append(f"{phase.name}, {phase.seconds:g} s. {phase.instruction}")
        for line in (line for line in news if line not in said):
            print(f"{recorder.time:7.1f} s  {line}", flush=True)
        said = news
