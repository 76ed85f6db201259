"""What the recorder asks of a device."""

import time
from contextlib import suppress
from dataclasses import replace
from typing import Any

from sigman.acquisition.setups import Setup
from sigman.engine.compute.plugin_call import as_argument, guarded, needs_value
from sigman.model.arrays import Floats
from sigman.model.errors import SigmanError
from sigman.plugins.discovery import catalogue


class Device:
    """The base of a device plug-in. Only `read` must be written.

    Attributes:
        rate: The true sampling rate, which `start` may correct.
        channels: The set-up's channels. A device may give its own where there are none, and
            `start` may correct their ranges.
    """

    def __init__(self, setup: Setup) -> None:
        self.rate, self.channels = float(setup.rate), setup.channels
        self._due: float | None = None

    @classmethod
    def available(cls, **options: Any) -> list[str]:
        """A line on each piece of hardware that is there. A `SigmanError` says what is lacking."""
        return []

    def start(self) -> None:
        """Begin to sample."""

    def read(self, count: int) -> Floats | None:
        """Wait for about `count` samples, and give a row for each channel; None at the end."""
        raise NotImplementedError

    def resume(self) -> bool:
        """Go on after a failed `read`. By default, this calls `stop` and then `start`.

        A device whose clock ran on returns True, and then gives the samples that waited, with NaN
        for any that are lost. After False, the computer's clock tells the length of the gap.
        """
        with suppress(SigmanError):
            self.stop()
        self.start()
        return False

    def stop(self) -> None:
        """End the sampling, and free the hardware."""

    def cue(self, task: str, **settings: float) -> None:
        """Hear what the subject is asked to do. Only a simulated one has use for it."""

    def pace(self, seconds: float) -> None:
        """For a device without a clock: wait until another `seconds` have passed."""
        self._due = (self._due or time.monotonic()) + seconds
        time.sleep(max(self._due - time.monotonic(), 0))


def open_device(setup: Setup) -> Device:
    plugin = catalogue().require(setup.device, "device")
    options = {}
    for name, value in setup.options.items():
        options[name] = as_argument(plugin.parameter(name), plugin.parameter(name).checked(value))
    for parameter in plugin.parameters:
        if parameter.required and parameter.name not in options:
            raise needs_value(plugin, parameter)
    device: Device = guarded(plugin, setup, **options)
    if not device.channels:
        raise SigmanError(f"{plugin.name} needs a set-up that names its channels. Choose one.")
    return device


def for_device(setup: Setup, device: str) -> Setup:
    """A set-up on another device. The options of the first do not carry over."""
    return (
        setup
        if setup.device == device
        else replace(setup, device=device, options=setup.options if not setup.device else {})
    )


def described_devices(**options: Any) -> dict[str, tuple[list[str], str]]:
    """For each device plug-in: its hardware, and why there is none."""
    found = {}
    for plugin in catalogue().listed("device"):
        own = {k: v for k, v in options.items() if k in (p.name for p in plugin.parameters)}
        cls: Any = plugin.function
        try:
            found[plugin.name] = (
                guarded(replace(plugin, function=cls.available), **own),
                "",
            )
        except SigmanError as error:
            found[plugin.name] = [], str(error)
    return found
