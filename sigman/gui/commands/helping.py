"""The Help menu."""

from sigman.gui.commands.base import ANYWHERE, Commands, command
from sigman.gui.dialogs.manual import Manual
from sigman.gui.dialogs.text import show_text
from sigman.model.version import __version__
from sigman.plugins.folders import home_folder


class HelpCommands(Commands):
    @command("&Manual", "F1", where=ANYWHERE)
    def manual(self) -> None:
        """Read the manual."""
        Manual(self.asker.parent, "tour.md").show()

    @command("&About Sigman", where=ANYWHERE)
    def about(self) -> None:
        """The version, and where the log for bug reports is."""
        lines = [
            f"Sigman {__version__}, a workbench for polygraphic recordings.",
            "It is a research tool and no medical device. MIT licence; PyQt5 is under the GPL-3.",
            f"Settings, plug-ins and the log (sigman.log) are in {home_folder()}",
        ]
        show_text(self.asker.parent, "About Sigman", "\n\n".join(lines)).resize(560, 220)
