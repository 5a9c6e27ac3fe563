"""The masses that contours hold, as they are typed and as they are written out."""

import re

# Enough for the deciles.
MOST_MASSES = 9
# A percentage from 1 up to 100, or a fraction between 0 and 1.
_MASS = r"([1-9][0-9]?(\.[0-9]{1,6})? ?%?|0?\.(?=0*[1-9])[0-9]{1,8})"
PATTERN = rf" *({_MASS}([ ,;]+{_MASS}){{0,{MOST_MASSES - 1}}}[ ,;]*)?"
EXPECTED = f"up to {MOST_MASSES} percentages below 100, such as 68, 95"


def masses_in(text: str) -> tuple[float, ...]:
    """The shares of the mass in a text that matches PATTERN, from the least up.

    >>> masses_in("95%, 68.3 0.5")
    (0.5, 0.683, 0.95)
    """
    numbers = map(float, re.findall(r"[0-9.]+", text))
    return tuple(sorted({number if number < 1 else round(number / 100, 10) for number in numbers}))


def spell_mass(share: float) -> str:
    """
    >>> spell_mass(0.997)
    '99.7%'
    """
    return f"{100 * share:.8g}%"
