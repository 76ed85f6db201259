"""A stand-in for NI's gRPC device server, with one device, for the real client to talk to."""

import time
from concurrent.futures import ThreadPoolExecutor

import grpc
import numpy as np
from nidaqmx._stubs import nidaqmx_pb2 as messages
from nidaqmx._stubs import nidaqmx_pb2_grpc as service
from nidaqmx.constants import AcquisitionType

CLOCK_HZ = 100_000


def sample(channel, index):
    return channel + index / 1e6


class StandIn(service.NiDAQmxServicer):
    """Its samples tell their own time. `faults` maps the number of a read to an error code."""

    def __init__(self):
        self.faults, self.refusals, self.channels, self.reads, self.origin = {}, {}, [], 0, None
        self.server = grpc.server(ThreadPoolExecutor(4))
        service.add_NiDAQmxServicer_to_server(self, self.server)
        self.address = f"127.0.0.1:{self.server.add_insecure_port('127.0.0.1:0')}"
        self.server.start()

    def _fail(self, context, code, *more):
        context.set_trailing_metadata([("ni-error", str(code)), *more])
        context.abort(grpc.StatusCode.UNKNOWN, "as the driver would say")

    def _check(self, context, call):
        code, until = self.refusals.get(call, (0, 0))
        if time.monotonic() < until:
            self._fail(context, code)

    def GetSystemInfoAttributeUInt32(self, request, context):
        return messages.GetSystemInfoAttributeUInt32Response(value=25)

    def GetSystemInfoAttributeString(self, request, context):
        return messages.GetSystemInfoAttributeStringResponse(value="Dev1")

    def GetDeviceAttributeString(self, request, context):
        is_type = request.attribute_raw == messages.DEVICE_ATTRIBUTE_PRODUCT_TYPE
        return messages.GetDeviceAttributeStringResponse(
            value="USB-6363" if is_type else "Dev1/ai0, Dev1/ai1"
        )

    def GetDeviceAttributeBool(self, request, context):
        return messages.GetDeviceAttributeBoolResponse(value=True)

    def GetDeviceAttributeDouble(self, request, context):
        return messages.GetDeviceAttributeDoubleResponse(value=1e6)

    def GetDeviceAttributeDoubleArray(self, request, context):
        return messages.GetDeviceAttributeDoubleArrayResponse(value=[-5, 5, -10, 10])

    def GetPhysicalChanAttributeInt32(self, request, context):
        return messages.GetPhysicalChanAttributeInt32Response(value_raw=5)

    def CreateTask(self, request, context):
        self._check(context, "create")
        self.channels = []
        response = messages.CreateTaskResponse(new_session_initialized=True)
        response.task.name = "task"
        return response

    def GetTaskAttributeString(self, request, context):
        is_name = request.attribute_raw == messages.TASK_ATTRIBUTE_NAME
        names = ", ".join(each.physical_channel for each in self.channels)
        return messages.GetTaskAttributeStringResponse(value="task" if is_name else names)

    def CreateAIVoltageChan(self, request, context):
        self._check(context, "channel")
        self.channels.append(request)
        return messages.CreateAIVoltageChanResponse()

    def CfgSampClkTiming(self, request, context):
        assert request.sample_mode_raw == AcquisitionType.CONTINUOUS.value
        self.rate = CLOCK_HZ / round(CLOCK_HZ / request.rate)
        return messages.CfgSampClkTimingResponse()

    def GetTimingAttributeDouble(self, request, context):
        return messages.GetTimingAttributeDoubleResponse(value=self.rate)

    def StartTask(self, request, context):
        self._check(context, "start")
        self.origin = self.origin or time.monotonic()
        self.position = round((time.monotonic() - self.origin) * self.rate) if self.reads else 0
        return messages.StartTaskResponse()

    def GetReadAttributeUInt32(self, request, context):
        waiting = int((time.monotonic() - self.origin) * self.rate) - self.position
        is_waiting = request.attribute_raw == messages.READ_ATTRIBUTE_AVAIL_SAMP_PER_CHAN
        return messages.GetReadAttributeUInt32Response(
            value=max(waiting, 0) if is_waiting else len(self.channels)
        )

    def ReadAnalogF64(self, request, context):
        self.reads += 1
        if code := self.faults.get(self.reads):
            self.refusals["create"] = -200220, time.monotonic() + (0.8 if code == -88705 else 0)
            time.sleep(0.3)
            self._fail(context, code, ("ni-samps-per-chan-read", "3"))
        count = request.num_samps_per_chan
        indices, self.position = self.position + np.arange(count), self.position + count
        time.sleep(max(self.origin + self.position / self.rate - time.monotonic(), 0))
        values = np.ravel([sample(channel, indices) for channel in range(len(self.channels))])
        return messages.ReadAnalogF64Response(read_array=values, samps_per_chan_read=count)

    def StopTask(self, request, context):
        return messages.StopTaskResponse()

    def ClearTask(self, request, context):
        return messages.ClearTaskResponse()
