"""Small files in the vendors' layouts. Each holds an ECG of 0.5, 1.5, 2.5, … at 100 Hz."""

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
}
