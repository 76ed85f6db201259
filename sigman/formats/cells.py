"""The text of cells, in workbooks and CSV files."""

_FORMULA_STARTS = ("=", "+", "-", "@")


def as_text_cell(text: str) -> str:
    """`text` for a CSV file: an apostrophe goes before what a spreadsheet would calculate."""
    risky = text.lstrip().startswith(_FORMULA_STARTS) or text.startswith(("\t", "\r"))
    return f"'{text}" if risky else text


def heading(name: str, unit: str) -> str:
    """A column's name with its unit."""
    return f"{name} ({unit})" if unit else name
