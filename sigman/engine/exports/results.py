"""Which tables an export holds."""

from pathlib import Path

from sigman.engine.stores import Store
from sigman.engine.summaries.beat_table import beats_with_states
from sigman.engine.summaries.methods_table import methods_table
from sigman.engine.summaries.quality import QUALITY, quality_table
from sigman.formats import figure_image
from sigman.model.errors import SigmanError
from sigman.model.inner import is_per_beat
from sigman.model.state import State
from sigman.model.table import Table

SUFFIXES = (".xlsx", ".csv")
_FIRST = ("Markers", "Phases", "Impact")


def export(state: State, path: Path, decimal: str = ".", figure: str | None = None) -> list[Path]:
    kind = path.suffix.lower()
    if kind in figure_image.SUFFIXES:
        if not (figures := state.store("figures")):
            raise SigmanError("There is no figure to export. Run an analysis that makes one.")
        figure_image.save_figure(Store(state, "figures")[figure or list(figures)[-1]], path)
        return [path]
    if kind in (".toml", ".py"):
        from sigman.engine.exports.repeating import write_recipe, write_script

        (write_recipe if kind == ".toml" else write_script)(state, path)
        return [path]
    if kind not in SUFFIXES:
        raise SigmanError(
            f"Results are exported as .xlsx or .csv, and {path.name} is neither. Change its ending."
        )
    if path.name in (source.origin for source in state.document.sources.values()) and path.exists():
        raise SigmanError(f"{path} has the name of this project's recording. Choose another name.")
    tables = exported_tables(state)
    if kind == ".csv":
        from sigman.formats.csv_export import write_csv_tables

        return write_csv_tables(path, tables, decimal)
    from sigman.formats.workbook import write_workbook

    # The impact factors have a native chart.
    shown = [each for name, each in state.store("figures").items() if name != "Impact chart"]
    write_workbook(path, tables, shown)
    return [path]


def exported_tables(state: State) -> dict[str, Table]:
    """The project's tables, their quality, the beats, other points and the methods."""
    made = state.store("tables") | _waiting(state)
    tables = {name: made[name] for name in (*_FIRST, *made) if name in made}
    own = {
        QUALITY: quality_table(state),
        "Beats": beats_with_states(state),
        "Points": _other_points(state),
    }
    for name, table in (own | {"Methods": methods_table(state)}).items():
        if len(table):
            tables[f"{name} (Sigman)" if name in tables else name] = table
    return tables


def _waiting(state: State) -> dict[str, Table]:
    """In place of each table that could not be made, the reason."""
    return {
        ref.name: Table({f"{ref.name} is missing": [state.results[step.id].problem]})
        for step in state.document.steps
        for ref in step.outputs.values()
        if ref.store == "tables" and ref not in state.items
    }


def _other_points(state: State) -> Table:
    shown_elsewhere = ("segment", "marker") if "Markers" in state.store("tables") else ("segment",)
    rows = [
        (name, time, value, points.unit, label)
        for name, points in state.store("points").items()
        if not is_per_beat(points) and points.role not in shown_elsewhere
        for time, value, label in zip(points.times, points.values, points.labels, strict=True)
    ]
    columns = zip(("set", "time", "value", "unit", "label"), zip(*rows, strict=True), strict=False)
    return Table(dict(columns), units={"time": "s"})
