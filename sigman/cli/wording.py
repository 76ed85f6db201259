"""A message's remedy in the command line's terms."""

import re

from sigman.model import remedies


def with_flags(message: str) -> str:
    text, unmask = remedies.masked(message)

    def bare(piece: str) -> str:
        return unmask(piece)[1:-1]

    def unit(found: re.Match[str]) -> str:
        return f' with --unit "{bare(found["channel"])}={bare(found["unit"])}"'

    def option(found: re.Match[str]) -> str:
        choices = "|".join(map(bare, re.findall(remedies.MASKED, found["choices"])))
        return f" Give it with --{found['option'].replace('_', '-')} {choices or 'VALUE'}."

    text = remedies.ENTER_FIELD.sub(r"Enter it with --set \g<field>=VALUE.", text)
    text = remedies.GIVE_ROLE.sub(r"the role \g<role>\g<others> with --role NAME=\g<role>", text)
    text = remedies.CHOOSE_INPUT.sub(r"Choose one with --set \g<setting>", text)
    return unmask(remedies.GIVE_OPTION.sub(option, remedies.NAME_UNIT.sub(unit, text)))
