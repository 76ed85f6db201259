"""A tiny package for trying `sigman plugins install` without a network."""

import zipfile
from pathlib import Path

NEEDS_IT = '''import lab_constants
import sigman

@sigman.procedure
def lab_gain(signal: sigman.Waveform) -> sigman.Waveform:
    """Multiply a waveform by the lab's gain."""
    return signal.with_values(signal.values * lab_constants.GAIN)
'''


def write_wheel(
    folder: Path, name: str = "lab_constants", *, version: str = "1", needs: str = "numpy"
) -> Path:
    path, about = folder / f"{name}-{version}-py3-none-any.whl", f"{name}-{version}.dist-info"
    metadata = f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n"
    with zipfile.ZipFile(path, "w") as wheel:
        wheel.writestr(f"{name}.py", "GAIN = 3\n")
        wheel.writestr(
            f"{about}/METADATA", metadata + (f"Requires-Dist: {needs}\n" if needs else "")
        )
        wheel.writestr(
            f"{about}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
        )
        wheel.writestr(f"{about}/RECORD", "")
    return path
