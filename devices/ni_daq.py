from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, Any

import numpy as np

import sigman

_BUFFER_S, _PATIENCE_S = 30, 2.0
_TERMINALS = {
    "differential": "DIFF",
    "rse": "RSE",
    "nrse": "NRSE",
    "pseudo_differential": "PSEUDO_DIFF",
}
_ADVICE = {
    (-200220,): "There is no such NI device. Plug it in, and check its name with `sigman devices`.",
    (-200170,): "The NI device has no such input. Check the set-up against `sigman devices`.",
    (
        -200077,
        -200081,
        -200332,
    ): "The NI device cannot use this range, terminal mode or rate. See `sigman devices`.",
    (-50103,): "Another program is using the NI device. Close it, and NI MAX's test panels too.",
    (-200279, -200361): "The NI device's buffer ran over. Close other programs, or lower the rate.",
    (-200284,): "No samples came from the NI device in time. Check its cable and power.",
}


@contextmanager
def _explained(otherwise: str) -> Iterator[None]:
    from nidaqmx import errors

    try:
        yield
    except errors.DaqNotFoundError:
        raise sigman.SigmanError(
            "NI's driver is not installed. Install NI-DAQmx, as with `python -m nidaqmx "
            "installdriver`."
        ) from None
    except errors.DaqNotSupportedError:
        raise sigman.SigmanError(
            "NI has no driver for this system. Use Windows or Linux, or name an NI gRPC server."
        ) from None
    except errors.DaqFunctionNotSupportedError:
        raise sigman.SigmanError("NI's driver is too old. Update NI-DAQmx.") from None
    except errors.DaqError as error:
        advice = next(
            (text for codes, text in _ADVICE.items() if error.error_code in codes), otherwise
        )
        detail = " ".join(str(error).split())[:200]
        raise sigman.SigmanError(f"{advice} (NI error {error.error_code}: {detail})") from None
    except errors.Error as error:
        detail = " ".join(str(error).split())[:200]
        raise sigman.SigmanError(
            f"The NI gRPC server does not answer. Check its address and the network. ({detail})"
        ) from None


def _session(server: str | None) -> Any:
    if not server:
        return None
    import nidaqmx

    try:
        import grpc
    except ImportError:
        raise sigman.SigmanError(
            'A server needs gRPC. Install it with: pip install "nidaqmx[grpc]"'
        ) from None
    return nidaqmx.GrpcSessionOptions(
        grpc.insecure_channel(server, [("grpc.enable_http_proxy", 0)]), ""
    )


@sigman.device
class NiDaq(sigman.Device):
    """Analogue inputs of a National Instruments device, sampled on its own clock."""

    def __init__(
        self,
        setup: sigman.Setup,
        server: Annotated[
            str | None, sigman.Param(help="HOST:PORT of an NI gRPC device server.")
        ] = None,
    ) -> None:
        super().__init__(setup)
        if lacking := [each.name for each in self.channels if not each.input or not each.range]:
            raise sigman.SigmanError(
                f"'{lacking[0]}' needs an input, such as Dev1/ai0, and a range."
            )
        self._server = server
        self._task: Any = None
        self._reader: Any = None

    @classmethod
    def available(cls, server: str | None = None, **options: Any) -> list[str]:
        from nidaqmx.system import System

        with _explained("NI's driver cannot list its devices. Look at them in NI MAX."):
            system = System.remote(_session(server)) if server else System.local()
            return [
                _described(device) for device in system.devices if len(device.ai_physical_chans)
            ]

    def start(self) -> None:
        import nidaqmx
        from nidaqmx.constants import AcquisitionType, TerminalConfiguration
        from nidaqmx.stream_readers import AnalogMultiChannelReader

        try:
            with _explained("The NI device cannot start. Check it in NI MAX."):
                task = self._task = nidaqmx.Task(grpc_options=_session(self._server))
                for each in self.channels:
                    terminal, limit = (
                        TerminalConfiguration[_TERMINALS[each.terminal]],
                        each.range or 0,
                    )
                    task.ai_channels.add_ai_voltage_chan(
                        each.input, terminal_config=terminal, min_val=-limit, max_val=limit
                    )
                size = round(_BUFFER_S * self.rate)
                task.timing.cfg_samp_clk_timing(
                    self.rate, sample_mode=AcquisitionType.CONTINUOUS, samps_per_chan=size
                )
                self.rate = task.timing.samp_clk_rate  # the driver rounds it
                self._reader = AnalogMultiChannelReader(task.in_stream)
                task.start()
        except sigman.SigmanError:
            self.stop()
            raise

    def read(self, count: int) -> np.ndarray:
        with _explained("The NI device stopped answering. Check its cable and power."):
            # What has piled up is taken at once, so that a slow link catches up.
            count = max(count, self._task.in_stream.avail_samp_per_chan)
            block = np.empty((len(self.channels), count))  # the driver takes no slice
            self._reader.read_many_sample(block, count, _PATIENCE_S + count / self.rate)
        return block

    def stop(self) -> None:
        from nidaqmx.errors import Error

        task, self._task = self._task, None
        if task is not None:
            with suppress(Error):  # the device may be gone
                task.close()


def _described(device: Any) -> str:
    inputs = device.ai_physical_chans
    ranges = ", ".join(f"±{limit:g}" for limit in device.ai_voltage_rngs[1::2])
    names = {value: name for name, value in _TERMINALS.items()}
    modes = ", ".join(names[mode.name] for mode in inputs[0].ai_term_cfgs if mode.name in names)
    return (
        f"{device.name} ({device.product_type}{', simulated' * device.is_simulated}): "
        f"{inputs[0].name} to {inputs[-1].name}; {ranges} V; {modes}; "
        f"at most {device.ai_max_multi_chan_rate:g} samples a second"
    )
