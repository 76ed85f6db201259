"""Moving along the recording, and how it is shown."""

from collections.abc import Callable

import numpy as np

from sigman.gui.asking import Asker
from sigman.gui.commands.base import Commands, command
from sigman.gui.dialogs.form import Form, line, typed_number
from sigman.gui.focus import Focus, Picked
from sigman.gui.panels.review import show_doubt
from sigman.gui.session import Session
from sigman.gui.settings import settings
from sigman.gui.theme import apply_theme
from sigman.gui.views import Views
from sigman.model.inner import is_per_beat

_ZOOM, _STRETCH = 1.6, 1.3


class ViewCommands(Commands):
    def __init__(
        self,
        session: Session,
        focus: Focus,
        asker: Asker,
        *,
        views: Views,
        restyle: Callable[[], None],
    ) -> None:
        super().__init__(session, focus, asker)
        self._views = views
        self._restyle = restyle

    @command("Zoom &in", "+", "=", icon="magnify-plus-outline")
    def zoom_in(self) -> None:
        """Show less time."""
        self.focus.zoom(1 / _ZOOM)

    @command("Zoom &out", "-", icon="magnify-minus-outline")
    def zoom_out(self) -> None:
        """Show more time."""
        self.focus.zoom(_ZOOM)

    @command("&Whole recording or selection", "0", icon="arrow-expand-horizontal")
    def zoom_all(self) -> None:
        """Show the selected range, or else everything."""
        self.focus.show(*(self.focus.selection or self.focus.extent))

    @command("&Larger signals", "Ctrl+Up")
    def larger(self) -> None:
        """Stretch the values in every lane."""
        for lane in self._views.view.lanes:
            lane.stretch(1 / _STRETCH)

    @command("&Smaller signals", "Ctrl+Down")
    def smaller(self) -> None:
        """Shrink the values in every lane."""
        for lane in self._views.view.lanes:
            lane.stretch(_STRETCH)

    @command("&Fit the signals", "F")
    def fit(self) -> None:
        """Let every lane's scale follow its values again."""
        for lane in self._views.view.lanes:
            lane.fit()

    @command("&New view")
    def new_view(self) -> None:
        """Add a tab with a layout of its own."""
        self._views.add()

    @command("&Rename the view…")
    def rename_view(self) -> None:
        """Name the present tab."""
        form = Form(self.asker.parent, "Rename the view")
        form.add("name", "Name", line(self._views.view.plan.name))
        form.ask(lambda values: self._views.rename(values["name"]))

    @command("&Dark theme", always=True, checked=False)
    def dark(self, on: bool) -> None:
        """Switch between light and dark colours."""
        settings().setValue("dark", on)
        apply_theme(on)
        self._restyle()

    @command("Next &beat", ".")
    def next_beat(self) -> None:
        """Go to the next beat, or to the picked set's next point."""
        self._step("beat", 1)

    @command("Previous b&eat", ",")
    def previous_beat(self) -> None:
        """Go to the previous beat, or to the picked set's previous point."""
        self._step("beat", -1)

    @command("Next &marker", "]")
    def next_marker(self) -> None:
        """Go to the next marker."""
        self._step("marker", 1)

    @command("Previous m&arker", "[")
    def previous_marker(self) -> None:
        """Go to the previous marker."""
        self._step("marker", -1)

    @command("Next &doubtful beat", "N", icon="alert-circle-outline")
    def next_doubt(self) -> None:
        """Go to the next doubtful or missing beat in time."""
        self._doubt(1)

    @command("Previous do&ubtful beat", "Shift+N")
    def previous_doubt(self) -> None:
        """Go to the previous doubtful or missing beat in time."""
        self._doubt(-1)

    @command("Go to a &time…", "Ctrl+G")
    def go_to(self) -> None:
        """Type a time in seconds, or as m:ss."""
        form = Form(self.asker.parent, "Go to a time", verb="Go")
        form.add("time", "Time (s or m:ss)", line())
        form.ask(lambda values: self.focus.go_to(typed_number(values["time"], "time")))

    def _step(self, role: str, way: int) -> None:
        sets = {n: p for n, p in self.session.project.points.items() if p.role == role}
        picked, here = self.focus.picked, self.focus.here
        if (
            picked
            and role == "beat"
            and is_per_beat(own := self.session.item("points", picked.name))
        ):
            sets, here = {picked.name: own}, picked.time
        options = []
        for name, points in sets.items():
            ahead = way * (points.times - here)
            if (ahead > 1e-6).any():
                at = np.where(ahead > 1e-6, ahead, np.inf).argmin()
                options.append((ahead[at], Picked(name, float(points.times[at]))))
        if options:
            self.focus.go_to(min(options)[1].time, picked=min(options)[1])
        else:
            self.session.said.emit(f"There is no {'later' if way > 0 else 'earlier'} {role}.")

    def _doubt(self, way: int) -> None:
        ahead = [each for each in self.session.doubts if way * (each.time - self.focus.here) > 1e-6]
        if ahead:
            doubt = min(ahead, key=lambda each: way * each.time)
            show_doubt(self.focus, doubt)
            self.session.said.emit(f"{', '.join(doubt.names)}: {doubt.reason}")
        else:
            self.session.said.emit(
                f"There is no {'later' if way > 0 else 'earlier'} doubtful beat."
            )
