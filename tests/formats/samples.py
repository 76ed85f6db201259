"""Small files in the vendors' layouts. Each holds an ECG of 0.5, 1.5, 2.5, … at 100 Hz."""

import gzip
import io

import numpy as np
from scipy.io import savemat, wavfile

VALUES = np.arange(40) + 0.5


def rows(pattern):
    return "".join(pattern.format(t=at / 100, v=v) + "\r\n" for at, v in enumerate(VALUES))


def matlab(variables, **options):
    savemat(buffer := io.BytesIO(), variables, **options)
    return buffer.getvalue()


def sound():
    wavfile.write(buffer := io.BytesIO(), 100, VALUES.astype(np.float32))
    return buffer.getvalue()


NOVA = 'NOVAScope : 1\r\nSerial number : 2\r\nHardware config : ECG\r\n\r\nMeasurement;Age(yrs);Gender\r\n"m";21;Male\r\n\r\n'  # noqa: E501
LVM = "LabVIEW Measurement\t\r\nSeparator\tTab\r\nX_Columns\tNo\r\n***End_of_Header***\t\r\n\t\r\nChannels\t1\r\n"  # noqa: E501
LABCHART = "Interval=\t0,01 s\r\nExcelDateTime=\t{}\tx\r\nChannelTitle=\tECG\r\nRange=\t2,0 mV\r\n"
OPENSIGNALS = (
    '# OpenSignals Text File Format\r\n# {"a": {"sensor": ["ECG"], "column": ["nSeq", "A2"], '
    '"sampling rate": 100, "label": ["A2"]}}\r\n# EndOfHeader\r\n'
)
VHDR = (
    "Brain Vision Data Exchange Header File Version 1.0\r\n[Common Infos]\r\nDataFile=a.eeg\r\n"
    "MarkerFile=a.vmrk\r\nDataFormat=BINARY\r\nDataOrientation=MULTIPLEXED\r\n"
    "NumberOfChannels=2\r\nSamplingInterval=10000\r\n[Binary Infos]\r\nBinaryFormat=INT_16\r\n"
    "[Channel Infos]\r\nCh1=ECG,,0.5,µV\r\nCh2=Tętno\\1 ucho,,,mV\r\n"
)
VMRK = (
    "Brain Vision Data Exchange Marker File\r\n[Marker Infos]\r\n"
    "Mk1=New Segment,,1,1,0,20200101100000000000\r\nMk2=Comment,load=30,11,1,0\r\n"
    "Mk3=New Segment,,21,1,0,20200101100005000000\r\nMk4=Stimulus,S  1,31,1,0\r\n"
)
HRM = (
    "[Params]\r\nVersion=106\r\nInterval=238\r\n\r\n[IntTimes]\r\n00:00:01.5\t83\r\n0\t0\r\n"
    "00:00:02.0\t80\r\n0\t0\r\n\r\n[IntNotes]\r\n2\tstand up\r\n\r\n"
    "[HRData]\r\n800\r\n850\r\n790\r\n"
)
TEXTS = {
    "table.csv": "Test 1\r\n\r\ntime (s),ECG (mV)\r\n" + rows("{t},{v}"),
    "old.dat": rows("{t}  {v}\r"),
    "signal express": "channel names:\r\nlog - krok ż - ECG\r\nstart times:\r\n"
    "2020-01-02 10:00:00,5\r\n"
    "dt:\r\n0,01\r\ndata:\r\n" + rows("{v}").replace(".", ","),
    "a.lvm": LVM
    + "Y_Unit_Label\tmV\r\nDelta_X\t0,01\r\n***End_of_Header***\r\nX_Value\tECG\tComment\r\n"
    + rows("\t{v}"),
    "nova.csv": NOVA + "Time(sec);ECG(mV);Marker;Region;\r\n" + rows("{t};{v};;;"),
    "labchart.txt": LABCHART.format("44658,5") + rows("{t}\t{v}").replace(".", ","),
    "biopac.txt": "a.acq\r\n10 msec/sample\r\n1 channels\r\nECG\r\nmV\r\nsec,CH1,\r\n,40,\r\n"
    + rows("{t},{v},"),
    "opensignals.txt": OPENSIGNALS + "".join(f"{n % 16}\t{v}\t\r\n" for n, v in enumerate(VALUES)),
    "hundredths.dat": "Time\tECG\r\n"
    + "".join(f"09:00:00:{n:02}\t{v}\r\n" for n, v in enumerate(VALUES)),
}
FILES = {name: text.encode("cp1250") for name, text in TEXTS.items()} | {
    "plain.mat": matlab({"data": {"ECG": VALUES, "Fs": 100}}),
    "timed.mat": matlab({"ECG": VALUES, "t": np.arange(40) / 100}),
    "biopac.mat": matlab(
        {
            "data": VALUES[:, None],
            "labels": ["ECG"],
            "units": ["mV"],
            "isi": 10,
            "isi_units": "ms",
            "start_sample": 0,
        }
    ),
    "labchart.mat": matlab(
        {"data": VALUES, "datastart": 1.0, "dataend": 40.0, "samplerate": 100.0, "titles": ["ECG"]}
        | {"unittext": ["mV"], "unittextmap": 1.0, "blocktimes": 7e5, "tickrate": 100.0},
        format="4",
    ),
    "sound.wav": sound(),
    "table.csv.gz": gzip.compress(TEXTS["table.csv"].encode(), mtime=0),
}
