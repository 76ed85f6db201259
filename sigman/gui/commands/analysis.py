"""Running plug-ins, and looking after them."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from PyQt5.QtCore import QUrl
from PyQt5.QtGui import QDesktopServices
from PyQt5.QtWidgets import QAction

from sigman.engine.compute.changed_code import code_notes
from sigman.engine.steps.runner import Outcome
from sigman.gui.asking import Asker
from sigman.gui.commands.base import Commands, command
from sigman.gui.dialogs.batch import BatchDialog
from sigman.gui.dialogs.form import Form, choice, line
from sigman.gui.dialogs.palette import Palette
from sigman.gui.dialogs.plugin import PluginDialog
from sigman.gui.dialogs.preview import Work
from sigman.gui.dialogs.text import show_text
from sigman.gui.focus import Focus
from sigman.gui.session import Session
from sigman.model.document import Ref, Step
from sigman.model.errors import AmbiguousInput, SigmanError
from sigman.plugins import discovery, folders
from sigman.plugins.templates import TEMPLATES, write_template


def reveal(path: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))


class AnalysisCommands(Commands):
    def __init__(
        self,
        session: Session,
        focus: Focus,
        asker: Asker,
        *,
        show_result: Callable[[Ref], None],
        list_plugins: Callable[[], None],
        all_actions: Callable[[], Sequence[QAction]],
    ) -> None:
        super().__init__(session, focus, asker)
        self._show_result = show_result
        self._list_plugins = list_plugins
        self._all_actions = all_actions

    @command("&Analyse", "F5", icon="play-circle-outline")
    def analyse(self) -> None:
        """Run all that the channels allow, up to the averages at the markers."""

        def failed(error: BaseException) -> None:
            dialog = self.ask("hemodynamics") if isinstance(error, AmbiguousInput) else None
            (dialog.show_problem if dialog else self.session.failed.emit)(error)

        self.session.run(
            "Analysing", lambda project: project.run("hemodynamics"), self.show, failed
        )

    def ask(self, name: str, step: Step | None = None) -> PluginDialog | None:
        """Open a plug-in's dialog. If the run fails, it comes back with its values."""
        try:
            plugin = discovery.catalogue().require(name)
        except SigmanError as error:
            self.session.failed.emit(error)
            return None
        dialog = PluginDialog(self.asker.parent, self.session, self.focus, plugin, step)

        def apply(values: dict[str, Any]) -> None:
            def failed(error: BaseException) -> None:
                self.session.failed.emit(error)
                if again := self.ask(name, step):
                    again.set_values(values)
                    again.show_problem(error)

            work: Work = dialog.work()
            if plugin.interactive:
                self.session.edit(work)
            else:
                self.session.run(plugin.title, work, self.show, failed)

        dialog.ask(apply)
        return dialog

    def change_step(self, step: Step) -> None:
        self.ask(step.procedure, step)

    def show(self, outcome: Outcome) -> None:
        self.session.said.emit("Computed " + ", ".join(ref.name for ref in outcome.items))
        for store in ("figures", "tables"):
            if refs := [each for each in outcome.items if each.store == store]:
                self._show_result(self._main_result(refs))

    def _main_result(self, refs: list[Ref]) -> Ref:
        """The last step's first result, or the averages that impact factors were made from."""
        steps = [self.session.project.origin(ref.name, store=ref.store) for ref in refs]
        made = [step and step.procedure for step in steps]
        beside_averages = made[-2:] == ["marker_table", "impact_table"]
        return refs[-2 if beside_averages else steps.index(steps[-1])]

    @command("Apply a re&cipe…")
    def apply_recipe(self) -> None:
        """Run the steps of a recipe file on this recording."""
        for path in self.asker.files("Apply a recipe", "Recipes (*.toml)")[:1]:
            self.ask(str(path))

    @command("Save the &steps as a recipe or script…")
    def save_steps(self) -> None:
        """Write a recipe for other recordings, or a Python script that repeats this analysis."""
        kinds = "Recipe (*.toml)", "Python script (*.py)"
        if path := self.asker.target("Save the steps", kinds, self.session.name)[0]:
            self.session.write(path, lambda project: project.export(path))

    @command("&Batch…", always=True)
    def batch(self) -> None:
        """Analyse many recordings into one workbook for the group."""
        BatchDialog(self.asker.parent, f"{self.session.name} group").open()

    @command("&Find a command…", "Ctrl+K", icon="magnify", always=True)
    def palette(self) -> None:
        """Search all commands and plug-ins."""
        Palette(self.asker.parent, self._all_actions()).open()

    @command("&Notes on this project…")
    def notes(self) -> None:
        """Warnings, and which results are missing and why."""
        show_text(
            self.asker.parent, "Notes", "\n\n".join(self.session.project.notes) or "There are none."
        )

    @command("&Reload plug-ins", "Ctrl+R", always=True)
    def reload(self) -> None:
        """Read the plug-in folders again."""
        catalogue = discovery.reload()
        self.session.changed.emit()
        self.session.noted.emit(code_notes(self.session.state, self.session.project.outdated))
        self._list_plugins()  # last, so that a file that fails stays in the banner
        self.session.said.emit(f"{len(catalogue.listed(*discovery.ANALYSES))} plug-ins are loaded.")

    @command("&Open the plug-in folder", always=True)
    def plugin_folder(self) -> None:
        """Show the folder for your own plug-ins."""
        try:
            folders.user_folder().mkdir(parents=True, exist_ok=True)
        except OSError as error:
            self.session.failed.emit(SigmanError(f"{error}. Set SIGMAN_HOME to another folder."))
        else:
            reveal(folders.user_folder())

    @command("&New plug-in…", always=True)
    def new_plugin(self) -> None:
        """Write a working plug-in to start from."""
        form = Form(
            self.asker.parent, "New plug-in", "It is written to your plug-in folder.", "Create"
        )
        form.add("name", "Name", line("", "such as my_filter"))
        form.add("kind", "Kind", choice(list(TEMPLATES)))

        def create(values: dict[str, Any]) -> None:
            path = write_template(**values)
            self.reload()
            self.session.said.emit(f"Wrote {path}")
            reveal(path.parent)

        form.ask(create)
