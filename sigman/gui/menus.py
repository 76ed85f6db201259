"""The menu bar and the tool bar, from the commands and the plug-ins."""

from collections.abc import Callable, Iterable
from typing import Any

from PyQt5.QtCore import QObject, QSize, Qt, pyqtSignal
from PyQt5.QtGui import QKeySequence
from PyQt5.QtWidgets import QAction, QMainWindow, QMenu

from sigman.gui.commands.base import Commands, Entry
from sigman.gui.session import Session
from sigman.gui.settings import recent_files
from sigman.gui.theme import icon
from sigman.gui.widgets import menu_text, tip
from sigman.model.errors import PluginError
from sigman.plugins import discovery

# Commands by the names of their methods. A bar parts two groups.
MENUS = {
    "&File": "open add_files demo | record measure_cuff | save save_as"
    " | export export_signals export_view | close quit",
    "&Edit": "undo redo | adding snapping delete revert ectopic | exclude accept_doubt"
    " exclude_doubt | add_marker add_phase add_comment rename_marker label_markers | subject",
    "&View": "zoom_in zoom_out zoom_all | larger smaller fit | new_view rename_view | dark |",
    "&Go": "next_beat previous_beat next_marker previous_marker next_doubt previous_doubt | go_to",
    "&Analysis": "analyse notes | apply_recipe save_steps batch |",
    "&Plug-ins": "reload plugin_folder new_plugin",
    "&Help": "palette manual about",
}
_TOOLS = "open save | undo redo | subject analyse export | zoom_out zoom_in zoom_all next_doubt"
_TOOLS += " | add_marker exclude snapping adding"
_WITH_TEXT = {"subject": "Subject", "analyse": "Analyse", "export": "Export"}
_GROUPS = {"ecg": "ECG", "icg": "Impedance", "per_beat": "Per-beat values", "": "Other"}


class Menus(QObject):
    file_chosen = pyqtSignal(object)
    plugin_chosen = pyqtSignal(str)

    def __init__(self, window: QMainWindow, session: Session, groups: Iterable[Commands]) -> None:
        super().__init__(window)
        self._session = session
        self.actions: dict[str, QAction] = {}
        self.plugins: dict[str, QAction] = {}
        self._entries: dict[str, Entry] = {}
        self._submenus: list[QMenu] = []
        for group in groups:
            for name, method in vars(type(group)).items():
                if hasattr(method, "entry"):
                    self._make(name, getattr(group, name), method.entry)
        self.bar = {title.replace("&", ""): window.menuBar().addMenu(title) for title in MENUS}
        for menu, names in zip(self.bar.values(), MENUS.values(), strict=True):
            self._fill(menu, names)
        self._recent = QMenu("Open &recent", window, aboutToShow=self._list_recent)
        self.bar["File"].insertMenu(self.actions["add_files"], self._recent)
        self.tools = window.addToolBar("Tools")
        self.tools.setObjectName("tools")
        self.tools.setMovable(False)
        self.tools.setIconSize(QSize(22, 22))
        self._fill(self.tools, _TOOLS)
        for name, text in _WITH_TEXT.items():
            self.actions[name].setIconText(text)
            self.tools.widgetForAction(self.actions[name]).setToolButtonStyle(
                Qt.ToolButtonTextBesideIcon
            )

    def _make(self, name: str, method: Callable[..., Any], entry: Entry) -> None:
        action = self.actions[name] = QAction(entry.text, self, objectName=name)
        self._entries[name] = entry
        action.setShortcuts([QKeySequence(key) for key in entry.keys])
        action.setStatusTip(method.__doc__)
        action.setToolTip(tip(f"{method.__doc__} {f'({entry.keys[0]})' if entry.keys else ''}"))
        action.setIconVisibleInMenu(False)
        if entry.checked is None:
            action.triggered.connect(lambda: method())
        else:
            action.setCheckable(True)
            action.setChecked(entry.checked)
            action.triggered.connect(method)

    def _fill(self, bar: Any, names: str) -> None:
        for name in names.split():
            bar.addSeparator() if name == "|" else bar.addAction(self.actions[name])

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in recent_files():
            action = self._recent.addAction(menu_text(str(path)))
            action.triggered.connect(lambda _, path=path: self.file_chosen.emit(path))

    def list_plugins(self) -> None:
        catalogue, groups = discovery.catalogue(), {}
        for menu in self._submenus:
            self.bar["Analysis"].removeAction(menu.menuAction())
            menu.deleteLater()
        self.plugins = {}
        for plugin in sorted(
            catalogue.listed(*discovery.ANALYSES), key=lambda p: (p.kind, p.group, p.title)
        ):
            group = plugin.group or ("macros" if plugin.kind == "macro" else "")
            if group not in groups:
                groups[group] = self.bar["Analysis"].addMenu(
                    menu_text(_GROUPS.get(group, group.replace("_", " ").capitalize()))
                )
            action = self.plugins[plugin.name] = groups[group].addAction(
                menu_text(plugin.title) + "…"
            )
            action.setObjectName(plugin.name)
            action.setStatusTip(plugin.summary)
            action.triggered.connect(lambda _, name=plugin.name: self.plugin_chosen.emit(name))
        self._submenus = list(groups.values())
        if failures := catalogue.failures:
            message = "\n".join(f"Could not load {failure}" for failure in failures)
            self._session.failed.emit(PluginError(message, "\n".join(f.details for f in failures)))
        self.enable()

    def everything(self) -> list[QAction]:
        return [*self.plugins.values(), *self.actions.values()]

    def enable(self) -> None:
        session = self._session
        project, is_open = session.project, bool(session.state.items or session.project.undo_label)
        for name, action in self.actions.items():
            action.setEnabled(is_open or self._entries[name].always)
        for action in self.plugins.values():
            action.setEnabled(is_open)
        for name, text in (("undo", project.undo_label), ("redo", project.redo_label)):
            self.actions[name].setEnabled(text is not None)
            self.actions[name].setText(
                f"&{name.capitalize()}{menu_text(f': {text}') if text else ''}"
            )
            self.actions[name].setToolTip(tip(f"{name.capitalize()}: {text or 'nothing'}"))

    def restyle(self) -> None:
        for name, entry in self._entries.items():
            if entry.icon:
                self.actions[name].setIcon(icon(entry.icon))
