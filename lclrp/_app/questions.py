"""A note of the reader as the page asks it: its advice on settings becomes buttons and boxes."""

import re
from typing import NamedTuple

import lclrp

_QUOTED = r"'(.+?)'(?!\w)"
_CHOICE = re.compile(rf"the setting {_QUOTED} as {_QUOTED}(?:, {_QUOTED})?(?: or {_QUOTED})?")
_TOWN = re.compile(rf"[.;] [Ff]or ([^;]+?), add the setting '(place .+?)' as {_QUOTED}")
_OPEN = re.compile(rf"add the setting {_QUOTED}(?! as '[^A-Z])|^{_QUOTED} is needed")
# A word to fill in.
_BLANK = re.compile(r"\b(HEADING|NAME|FIELD|LATITUDE)\b")
# The reader offers a setting beside each of these.
_FOR_A_TERMINAL = re.compile(r'give --column ".*?", or |,? or give --[\w= .]*\w|, or let .lclrp .*')
_NO_TABLE = "there is no sheet or CSV file of this name"


class Question(NamedTuple):
    """A button has its words, a setting and a value. A box is for a setting's value."""

    text: str
    buttons: list[tuple[str, str, str]]
    boxes: list[str]


def lacks_table(note: lclrp.Note) -> bool:
    return note.text.startswith(_NO_TABLE)


def question(note: lclrp.Note) -> Question:
    if not note.warning:
        return Question(note.text, [], [])
    if lacks_table(note):
        more = " Or add them at the foot of this page." * (note.place != "customers")
        text = f"none were found. Say below which table holds them, or drop in their file.{more}"
        return Question(text, [], [])
    buttons, text = _TOWN.findall(note.text), _FOR_A_TERMINAL.sub("", _TOWN.sub("", note.text))
    boxes = [name for _, name, _ in buttons[:1]]
    for name, *values in _CHOICE.findall(text):
        words = "Take it as" if name.startswith("column ") else f"Set {name} to"
        given = (value for value in values if value and not _BLANK.search(f"{name} {value}"))
        buttons += [(f"{words} {value}", name, value) for value in given]
    answered = {name for _, name, _ in buttons}
    named = ("".join(groups) for groups in _OPEN.findall(text))
    boxes += [name for name in named if name not in answered and not _BLANK.search(name)]
    return Question(text, buttons, [*dict.fromkeys(boxes)])
