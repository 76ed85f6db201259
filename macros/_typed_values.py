"""Numbers that are typed by label, as in `Rest: 21 21.5; H30: 19.8`."""

import re

import sigman


def typed_values(text: str) -> list[tuple[str, float]]:
    pairs = []
    for entry in filter(str.strip, text.split(";")):
        label, _, numbers = entry.replace("=", ":").rpartition(":")
        if not label.strip() or not re.fullmatch(r"(\s*\d+([.,]\d+)?(,?\s+|$))+", numbers):
            raise sigman.SigmanError(f"'{entry.strip()}' is not like 'H30: 19.8 20.1'. Mend it.")
        for number in re.findall(r"\d+,\d\d+", numbers):
            sigman.warn(f"{number} was read as one number. Part two numbers with a space.")
        pairs += [
            (label.strip(), float(n.replace(",", ".")))
            for n in re.findall(r"\d+[.,]?\d+|\d", numbers)
        ]
    return pairs
