"""The overview as the first sheet of a workbook."""

from sigman.formats.workbook import Block
from sigman.model.table import Table
from sigman.report.overview import Overview, main_means

_MOST_ROWS = 60


def front_sheet(overview: Overview) -> list[Block]:
    blocks: list[Block] = [overview.title, overview.facts]
    for name, table in overview.means.items():
        means = main_means(table)
        shown = Table(
            {n: cells[:_MOST_ROWS] for n, cells in means.columns.items()}, units=means.units
        )
        blocks += [f"Means. The sheet {name} has every row and quantity, with SD and n", shown]
    blocks += ["Key", overview.key] if overview.key else []
    blocks += ["Methods", [("", overview.methods)]]
    return blocks + (
        ["References", [("", each) for each in overview.references]] if overview.references else []
    )
