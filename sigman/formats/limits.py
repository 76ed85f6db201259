"""The most that a file may hold. All lie well above a day of 16 channels at 1 kHz."""

from pathlib import Path

from sigman.model.errors import SigmanError

MOST_BYTES = 64 << 30
MOST_CHANNELS = 1024  # and columns of a table
MOST_SAMPLES = 1 << 33  # in all channels together
LONGEST_LINE = 1 << 20
MOST_ROWS = 1 << 20  # of a worksheet, as in Excel
# Measured signals pack to a twentieth of their size at best.
MOST_UNPACKING, ALWAYS_UNPACKED = 50, 256 << 20


def check_file_size(path: Path) -> None:
    if (size := path.stat().st_size) > MOST_BYTES:
        raise SigmanError(
            f"{path.name} has {size >> 30} GB, and Sigman reads at most {MOST_BYTES >> 30} GB. "
            "Export it in parts."
        )


def check_unpacked(path: Path, size: int) -> None:
    """Refuse a compressed file that would grow to `size` bytes, if that is out of proportion."""
    if size > min(max(MOST_UNPACKING * path.stat().st_size, ALWAYS_UNPACKED), MOST_BYTES):
        raise SigmanError(
            f"{path.name} would unpack to {size >> 20} MB or more. Beyond {ALWAYS_UNPACKED >> 20} "
            f"MB, Sigman unpacks a file to at most {MOST_UNPACKING} times its size. Save only "
            "the signals, in parts or without compression."
        )


def check_rows(name: str, rows: int) -> None:
    if rows > MOST_ROWS:
        raise SigmanError(
            f"{name} has a worksheet that is too long: Sigman, like Excel, reads at most "
            f"{MOST_ROWS:,} rows. Save it as CSV."
        )


def check_counts(name: str, channels: int, samples: int = 0) -> None:
    if channels > MOST_CHANNELS:
        raise SigmanError(
            f"{name} has {channels} channels or columns, and Sigman reads at most {MOST_CHANNELS}. "
            "If its samples run along rows, transpose it. Otherwise export fewer channels."
        )
    if samples > MOST_SAMPLES:
        raise SigmanError(
            f"{name} claims {samples:.3g} samples, and Sigman reads at most {MOST_SAMPLES:.3g}. "
            "If it is not damaged, export it in parts."
        )
