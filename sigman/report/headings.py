"""A result's label with its unit."""

from sigman.model.glossary import label_of


def heading_of(name: str, unit: str) -> str:
    label = label_of(name)
    return label if not unit else f"{label}, {unit}" if label.endswith(")") else f"{label} ({unit})"
