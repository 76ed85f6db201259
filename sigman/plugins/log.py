"""The log that a bug report attaches. It lies beside the user's plug-ins."""

import logging
from logging.handlers import RotatingFileHandler
from pathlib import Path

from sigman.plugins.folders import home_folder


def start_log() -> Path | None:
    """Send the logger `sigman` to its file, however often asked. None if it cannot be written."""
    logger, path = logging.getLogger("sigman"), home_folder() / "sigman.log"
    if any(getattr(each, "baseFilename", "") == str(path) for each in logger.handlers):
        return path
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(path, "a", 1 << 20, 1, "utf-8", errors="replace")
    except OSError:
        return None  # the user is still shown each fault
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    logger.addHandler(handler)
    return path
