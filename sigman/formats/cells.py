"""Keeping users' text from being taken for a formula."""

_FORMULA_STARTS = ("=", "+", "-", "@")


def as_text_cell(text: str) -> str:
    """`text` for a CSV file: an apostrophe goes before what a spreadsheet would calculate."""
    risky = text.lstrip().startswith(_FORMULA_STARTS) or text.startswith(("\t", "\r"))
    return f"'{text}" if risky else text
