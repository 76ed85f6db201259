"""Builds the installer for Windows, and tries Sigman under Wine. It runs on Debian or Ubuntu."""

import argparse
import signal
import sys
from pathlib import Path

from tools.windows import installer, testing, trying
from tools.windows.programs import ROOT, BuildError


def _parser() -> argparse.ArgumentParser:
    def path(text: str) -> Path:
        return Path(text).resolve()

    parser = argparse.ArgumentParser("python -m tools.windows", description=__doc__)
    parser.add_argument(
        "--work", type=path, default=ROOT / "build" / "windows", help="for 3 GB of working files"
    )
    parser.add_argument("--minutes", type=float, default=90, help="when to stop Wine")
    parser.add_argument("--checkout", type=path, default=ROOT, help="whose tests `test` runs")
    commands = parser.add_subparsers(dest="command", required=True)
    build = commands.add_parser("build", help="build the installer")
    build.add_argument("--out", type=path, default=ROOT / "dist", help="its folder")
    build.add_argument("--fast", action="store_true", help="compress less")
    trial = commands.add_parser("try", help="install, use and uninstall it under Wine")
    trial.add_argument("installer", type=path)
    commands.add_parser("prepare", help="lay out the program and set up Wine, for `check`")
    commands.add_parser("check", help="run the demo, a batch and the window under Wine")
    commands.add_parser(
        "test", help="run pytest under Wine, with the words that follow", add_help=False
    )
    return parser


def main(words: list[str]) -> int:
    ours = words[: words.index("test") + 1] if "test" in words else words
    given = _parser().parse_args(ours)
    given.work.mkdir(parents=True, exist_ok=True)
    seconds = 60 * given.minutes
    match given.command:
        case "build":
            print(f"Wrote {installer.build_installer(given.out, given.work, fast=given.fast)}")
        case "prepare":
            trying.prepare_check(given.work)
        case "check":
            return trying.run_check(given.work, seconds)
        case "try":
            return trying.try_installer(given.installer, given.work, seconds)
        case "test":
            return testing.run_tests(given.checkout, words[len(ours) :], given.work, seconds)
    return 0


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that Wine and Xvfb end too
    try:
        sys.exit(main(sys.argv[1:]))
    except BuildError as error:
        sys.exit(f"Error: {error}")
