"""A recursive filter run as products of matrices, so that NumPy needs no loop over samples."""

import numpy as np

from sigman.dsp.filter_design import System
from sigman.model.arrays import Floats

_BLOCK = 16  # samples
_TILE = 64  # blocks in one product: so few that BLAS starts no threads
_DOUBLINGS = 12
_PIECE = _BLOCK << _DOUBLINGS
_FORGOTTEN = 1e-30
GRAIN = _BLOCK * _TILE


class BlockFilter:
    """A block's output is its own samples' response plus that of the state at its start."""

    def __init__(self, system: System) -> None:
        a, b, c, d, self._at_rest = system
        self.states = len(a)
        powers = [np.eye(len(a))]
        for _ in range(_BLOCK):
            powers.append(a @ powers[-1])
        steps = np.array(powers[:-1])
        impulse = np.append(d, c @ steps @ b)
        lags = np.arange(_BLOCK) - np.arange(_BLOCK)[:, None]
        self._samples_to_output = np.triu(impulse[np.abs(lags)])
        self._samples_to_state = steps[::-1] @ b
        self._state_to_output = (c @ steps).T.copy()
        # What is left of a state after 1, 2, 4 ... blocks.
        self._decays = [powers[-1].T.copy()]
        while len(self._decays) <= _DOUBLINGS and (np.abs(self._decays[-1]) > _FORGOTTEN).any():
            self._decays.append(self._decays[-1] @ self._decays[-1])

    def run(self, values: Floats) -> None:
        """Filter a multiple of `GRAIN` samples in place, as if the first had always been there."""
        state = self._at_rest * values[0]
        buffers = np.empty((2, min(len(values), _PIECE) // GRAIN, _TILE, _BLOCK))
        for first in range(0, len(values), _PIECE):
            piece = values[first : first + _PIECE].reshape(-1, _TILE, _BLOCK)
            spare, own = buffers[:, : len(piece)]
            if not (tiles := piece).flags.c_contiguous:  # BLAS cannot read backwards
                tiles, spare[:] = spare, piece
            states = self._states_between(tiles, state)
            starts, state = states[:-1].reshape(len(tiles), _TILE, self.states), states[-1]
            np.matmul(tiles, self._samples_to_output, out=own)
            np.matmul(starts, self._state_to_output, out=spare)
            np.add(own.ravel(), spare.ravel(), out=values[first : first + _PIECE])

    def _states_between(self, tiles: Floats, state: Floats) -> Floats:
        """The state before each block and after the last, by Brent and Kung's prefix sum."""
        added = tiles @ self._samples_to_state
        states = np.vstack([state, added.reshape(len(tiles) * _TILE, self.states)])
        rounds = [
            (1 << at, decay) for at, decay in enumerate(self._decays) if 1 << at < len(states)
        ]
        for step, decay in rounds:  # sum up pairs, pairs of pairs and so on
            states[2 * step - 1 :: 2 * step] += states[step - 1 : -step : 2 * step] @ decay
        for step, decay in reversed(rounds):  # fill in those between
            states[3 * step - 1 :: 2 * step] += states[2 * step - 1 : -step : 2 * step] @ decay
        return states
