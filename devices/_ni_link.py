"""A connection to NI's gRPC device server on which no call waits for ever."""

from typing import Any

import sigman

_ASKING_S = 3.0
_SETTING_UP_S = 15.0  # the server may first have to load its driver, or wake a USB device
_TRAVEL_S = 1.0  # on top of a read's own time-out, which runs on the server


class Link:
    """Stands in for the gRPC channel, since NI's client sets no deadline.

    A link that was lost stays so. Its connection may be dead without either end knowing.
    """

    def __init__(self, server: str) -> None:
        try:
            import grpc
        except ImportError:
            raise sigman.SigmanError(
                'A server needs gRPC. Install it with: pip install "nidaqmx[grpc]"'
            ) from None
        # With the shared pool, a new channel would get the old one's connection and back-off.
        options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)]
        self._channel = grpc.insecure_channel(server, options)
        self._loss: Exception | None = None

    @property
    def is_lost(self) -> bool:
        return self._loss is not None

    def session(self, name: str = "") -> Any:
        """With a name, a task attaches to the one that the server has under it, if any."""
        from nidaqmx import GrpcSessionOptions

        return GrpcSessionOptions(self, name)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._channel, name)

    def unary_unary(self, method: str, **options: Any) -> Any:
        import grpc

        send = self._channel.unary_unary(method, **options)
        usual = _ASKING_S if "/Get" in method else _SETTING_UP_S

        def call(request: Any, metadata: Any = None) -> Any:
            if self._loss:
                raise self._loss
            deadline = request.timeout + _TRAVEL_S if "/Read" in method else usual
            try:
                return send(request, metadata=metadata, timeout=deadline)
            except grpc.RpcError as error:
                silent = error.code() in (
                    grpc.StatusCode.UNAVAILABLE,
                    grpc.StatusCode.DEADLINE_EXCEEDED,
                )
                # The driver's own errors come under these codes too.
                if silent and "ni-error" not in dict(error.trailing_metadata() or ()):
                    self._loss = error
                raise

        return call
