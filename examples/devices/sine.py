import time

import numpy as np

import sigman


@sigman.device
class Sine(sigman.Device):
    """A sine wave. Put the calls to your own hardware in its place."""

    def __init__(self, setup: sigman.Setup, frequency: float = 1.0) -> None:
        super().__init__(setup)
        self.channels = self.channels or (sigman.Channel(name="Sine"),)
        self.frequency, self.count = frequency, 0

    def read(self, count: int) -> np.ndarray:
        time.sleep(count / self.rate)
        times = (self.count + np.arange(count)) / self.rate
        self.count += count
        return np.tile(np.sin(2 * np.pi * self.frequency * times), (len(self.channels), 1))
