"""Fonts for a user's text, whose letters matplotlib's own font may lack."""

from functools import cache

from matplotlib import font_manager, ft2font

OWN_FAMILY = "DejaVu Sans"
REGULAR = 400  # a font's weight


def families_for(text: str) -> list[str]:
    """The font families to set it in, in order: matplotlib's own, and installed ones for the letters that it lacks."""
    return list(_cover(_beyond_own_font(text))[0])


def printable(text: str) -> str:
    """The text with each letter that no installed font has as its code point, such as <U+6881>."""
    missing = _cover(_beyond_own_font(text))[1]
    return "".join(f"<U+{ord(letter):04X}>" if letter in missing else letter for letter in text)


def _beyond_own_font(text: str) -> frozenset[str]:
    own = font_manager.get_font(font_manager.findfont(OWN_FAMILY))
    return frozenset(letter for letter in text if not own.get_char_index(ord(letter)))


@cache
def _cover(letters: frozenset[str]) -> tuple[tuple[str, ...], frozenset[str]]:
    """As few families as will do for these letters, and the letters that none has."""
    families = [OWN_FAMILY]
    fonts = _fonts_with(letters) if letters else []
    while fonts and letters:
        entry, own = max(fonts, key=lambda font: len(font[1] & letters))
        if not own & letters:
            break
        font_manager.fontManager.addfont(entry.fname)  # its list is as old as matplotlib's first use
        families.append(entry.name)
        letters -= own
    return tuple(families), letters


def _fonts_with(letters: frozenset[str]) -> list[tuple[font_manager.FontEntry, frozenset[str]]]:
    """The installed fonts that have any of these letters, each with those that it has. Plain ones come first."""
    found = []
    for path in sorted(font_manager.findSystemFonts()):
        try:
            font = ft2font.FT2Font(path)
            entry = font_manager.ttfFontProperty(font)
        except (OSError, RuntimeError):  # it is damaged, or has bitmaps and no outlines
            continue
        own = frozenset(letter for letter in letters if font.get_char_index(ord(letter)))
        if own and "lastresort" not in entry.name.replace(" ", "").lower():  # that font has a box for every letter
            found.append((entry, own))
    return sorted(found, key=lambda font: (font[0].style != "normal", font[0].weight != REGULAR))
