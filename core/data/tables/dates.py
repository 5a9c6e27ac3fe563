"""Dates as people write them, to seconds since 1970. A time with no zone is taken as UTC."""

import re
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Floats
from core.data.tables.raw_table import RawColumn

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_NAME = f"(?P<name>{'|'.join(_MONTHS)})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\\.?"
_DAY, _MONTH, _YEAR = "(?P<day>[0-9]{1,2})", "(?P<month>[0-9]{1,2})", "(?P<year>[0-9]{4}|[0-9]{2})"
_TIME = (
    "(?:(?:t|,? +)(?P<hour>[0-9]{1,2}):(?P<minute>[0-5][0-9])(?::(?P<second>[0-6][0-9](?:[.,][0-9]+)?))?"
    "[ \u202f]?(?P<half>[ap]m)? ?(?:z|utc|gmt)?(?:(?P<sign>[+-])(?P<zh>[0-9]{2}):?(?P<zm>[0-9]{2})?)?)?"
)
_EITHER_ORDER = f"(?i)^{_DAY}(?P<between>[-/]){_MONTH}[-/]{_YEAR}{_TIME}$"
_FORMS = [
    f"(?i)^(?P<year>[0-9]{{4}})[-/.]{_MONTH}[-/.]{_DAY}{_TIME}$",
    _EITHER_ORDER,
    f"(?i)^{_DAY}\\. ?{_MONTH}\\. ?(?P<year>[0-9]{{4}}){_TIME}$",
    f"(?i)^(?P<day>[0-9]{{2}})\\.(?P<month>[0-9]{{2}})\\.(?P<year>[0-9]{{2}}){_TIME}$",
    f"(?i)^(?:[a-z]+, )?{_DAY}(?:st|nd|rd|th|\\.)?[- /]?{_NAME}[- /]?{_YEAR}{_TIME}$",
    f"(?i)^(?:[a-z]+, )?{_NAME}[- ]{_DAY}(?:st|nd|rd|th)?,?[- ]{_YEAR}{_TIME}$",
    "^(?P<year>[12][0-9]{3})[-/](?P<month>0[1-9]|1[0-2])$",
    f"(?i)^{_NAME}[- ](?P<year>[0-9]{{4}})$",
    f"(?i)^(?P<year>[0-9]{{4}})[- ]{_NAME}$",
]
_COMPILED = [re.compile(form) for form in _FORMS]


class AmbiguousDateError(ValueError):
    """The date in `row` cannot be read with certainty, for the reason in the message."""

    def __init__(self, row: int, reason: str) -> None:
        super().__init__(reason)
        self.row = row


def is_date(cell: str) -> bool:
    return len(cell) >= 6 and any(form.match(cell) for form in _COMPILED)


def seconds(times: RawColumn) -> Floats:
    """Arrow's dates, timestamps or durations as seconds, with NaN for null."""
    if pa.types.is_date(times.type):
        times = times.cast(pa.timestamp("ms"))
    ticks = times.cast(pa.int64()).cast(pa.float64(), safe=False)
    return np.asarray(ticks) / {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}[times.type.unit]


def read_dates(cells: RawColumn) -> tuple[Floats, list[str]]:
    """The dates in `cells`, with NaN where there is none, and what was assumed in reading them."""
    for zone in (None, "UTC"):
        with suppress(pa.ArrowInvalid):
            cells[:100].cast(pa.timestamp("us", zone))  # failing on the whole column is slow
            return seconds(cells.cast(pa.timestamp("us", zone))), []
    values = np.full(len(cells), np.nan)
    rows, assumed = np.flatnonzero(np.asarray(cells.is_valid())), []
    for form in _FORMS:
        parts = pc.extract_regex(cells.take(rows), form)
        matched = np.asarray(parts.is_valid())
        if not matched.any():
            continue
        parts = parts.drop_null()
        fields = {field.name: pc.struct_field(parts, field.name) for field in parts.type}
        if form == _EITHER_ORDER:
            day_first = _is_day_first(fields, rows[matched])
            assumed.append("the day first" if day_first else "the month first")
            if not day_first:
                fields["day"], fields["month"] = fields["month"], fields["day"]
        if _has_short_year(fields).any():
            assumed.append("two-digit years as 1969 to 2068")
        values[rows[matched]] = _midnights(fields) + (_times_of_day(fields) if "hour" in fields else 0)
        rows = rows[~matched]
    return values, list(dict.fromkeys(assumed))


def _number(digits: RawColumn) -> Floats:
    digits = pc.if_else(pc.equal(digits, ""), "0", pc.replace_substring(digits, ",", "."))
    return np.asarray(digits.cast(pa.float64()))


def _has_short_year(fields: dict[str, RawColumn]) -> np.ndarray:
    return np.asarray(pc.binary_length(fields["year"])) == 2


def _is_day_first(fields: dict[str, RawColumn], rows: np.ndarray) -> bool:
    first, second = _number(fields["day"]), _number(fields["month"])
    dashed = _has_short_year(fields) & np.asarray(pc.equal(fields["between"], "-"))
    if dashed.all() and (second <= 12).all() and (_number(fields["year"]) <= 31).all():
        raise AmbiguousDateError(rows[0], "could have the year first or last")
    day_first, month_first = (
        (first > 12) & (first <= 31) & (second <= 12),
        (second > 12) & (second <= 31) & (first <= 12),
    )
    if day_first.any() and month_first.any():
        raise AmbiguousDateError(rows[month_first.argmax()], "has the month first, but other dates have the day first")
    if not day_first.any() and not month_first.any() and (first != second).any():
        raise AmbiguousDateError(rows[(first != second).argmax()], "could have the day or the month first")
    return not month_first.any()


def _midnights(fields: dict[str, RawColumn]) -> Floats:
    year = _number(fields["year"])
    year = year + _has_short_year(fields) * np.where(year < 69, 2000, 1900)
    if "name" in fields:
        month = np.asarray(pc.index_in(pc.utf8_lower(fields["name"]), pa.array(_MONTHS)).fill_null(-1)) + 1
    else:
        month = _number(fields["month"])
    day = _number(fields["day"]) if "day" in fields else 1
    months = (12 * (year - 1970) + month - 1).astype(np.int64).astype("datetime64[M]")
    start, end = (m.astype("datetime64[D]").astype(np.int64) for m in (months, months + np.timedelta64(1, "M")))
    exists = (month >= 1) & (month <= 12) & (day >= 1) & (day <= end - start)
    return np.where(exists, 86400.0 * (start + day - 1), np.nan)


def _times_of_day(fields: dict[str, RawColumn]) -> Floats:
    hour, minute, second, zh, zm = (_number(fields[name]) for name in ("hour", "minute", "second", "zh", "zm"))
    am, pm = (np.asarray(pc.equal(pc.utf8_lower(fields["half"]), half)) for half in ("am", "pm"))
    hour = np.where(hour > 24, np.nan, np.where(am | pm, hour % 12 + 12 * pm, hour))
    ahead = np.where(np.asarray(pc.equal(fields["sign"], "-")), -1, 1) * (60 * zh + zm)
    return 3600 * hour + 60 * (minute - ahead) + second
