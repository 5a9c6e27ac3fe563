"""Dates as people write them, to seconds since 1970. A time with no zone is taken as UTC."""

import re
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Floats, Ints, Mask
from core.data.tables.raw_table import RawColumn

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_NAME = f"(?P<name>{'|'.join(_MONTHS)})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\\.?"
_DAY = "(?P<day>[0-9]{1,2})"
_MONTH = "(?P<month>[0-9]{1,2})"
_YEAR = "(?P<year>[0-9]{4}|[0-9]{2})"
_CLOCK = "(?P<hour>[0-9]{1,2}):(?P<minute>[0-5][0-9])(?::(?P<second>[0-6][0-9](?:[.,][0-9]+)?))?"
_ZONE = "(?:z|utc|gmt)?(?:(?P<zone_sign>[+-])(?P<zone_hours>[0-9]{2}):?(?P<zone_minutes>[0-9]{2})?)?"
_TIME = f"(?:(?:t|,? +){_CLOCK}[ \u202f]?(?P<half>[ap]m)? ?{_ZONE})?"
_EITHER_ORDER = f"(?i)^{_DAY}(?P<between>[-/]){_MONTH}[-/]{_YEAR}{_TIME}$"
_FORMS = [
    f"(?i)^(?P<year>[0-9]{{4}})[-/.]{_MONTH}[-/.]{_DAY}{_TIME}$",  # 2024-01-31
    _EITHER_ORDER,  # 31/01/2024 or 1/31/24
    f"(?i)^{_DAY}\\. ?{_MONTH}\\. ?(?P<year>[0-9]{{4}}){_TIME}$",  # 31.1.2024
    f"(?i)^(?P<day>[0-9]{{2}})\\.(?P<month>[0-9]{{2}})\\.(?P<year>[0-9]{{2}}){_TIME}$",  # 31.01.24
    f"(?i)^(?:[a-z]+, )?{_DAY}(?:st|nd|rd|th|\\.)?[- /]?{_NAME}[- /]?{_YEAR}{_TIME}$",  # Wed, 31 Jan 2024
    f"(?i)^(?:[a-z]+, )?{_NAME}[- ]{_DAY}(?:st|nd|rd|th)?,?[- ]{_YEAR}{_TIME}$",  # January 31st, 2024
    "^(?P<year>[12][0-9]{3})[-/](?P<month>0[1-9]|1[0-2])$",  # 2024-01
    f"(?i)^{_NAME}[- ](?P<year>[0-9]{{4}})$",  # Jan 2024
    f"(?i)^(?P<year>[0-9]{{4}})[- ]{_NAME}$",  # 2024 Jan
]
_COMPILED = [re.compile(form) for form in _FORMS]
_SHORTEST_DATE = len("1/1/24")
_FIRST_SHORT_YEAR = 69  # two digits stand for a year from 1969 to 2068, as they do in POSIX
_TICKS_A_SECOND = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}

Fields = dict[str, RawColumn]  # for each named group of a form, its text in every date of that form


class AmbiguousDateError(ValueError):
    """The date in `row` cannot be read with certainty, for the reason in the message."""

    def __init__(self, row: int, reason: str) -> None:
        super().__init__(reason)
        self.row = row


def is_date(cell: str) -> bool:
    return len(cell) >= _SHORTEST_DATE and any(form.match(cell) for form in _COMPILED)


def seconds(times: RawColumn) -> Floats:
    """Arrow's dates, timestamps or durations as seconds, with NaN for null."""
    if pa.types.is_date(times.type):
        times = times.cast(pa.timestamp("ms"))
    ticks = times.cast(pa.int64()).cast(pa.float64(), safe=False)
    return np.asarray(ticks) / _TICKS_A_SECOND[times.type.unit]


def read_dates(cells: RawColumn) -> tuple[Floats, list[str]]:
    """The dates in `cells`, with NaN where there is none, and what was assumed in reading them."""
    # Arrow reads a column in the form of ISO 8601 by itself, if all its times have a zone or none has.
    for zone in (None, "UTC"):
        with suppress(pa.ArrowInvalid):
            cells[:100].cast(pa.timestamp("us", zone))  # failing on the whole column is slow
            return seconds(cells.cast(pa.timestamp("us", zone))), []

    values = np.full(len(cells), np.nan)
    rows = np.flatnonzero(np.asarray(cells.is_valid()))  # those that no form has matched yet
    assumed = []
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


def _equals(texts: RawColumn, text: str) -> Mask:
    return np.asarray(pc.equal(pc.utf8_lower(texts), text))


def _has_short_year(fields: Fields) -> Mask:
    return np.asarray(pc.binary_length(fields["year"])) == 2


def _is_day_first(fields: Fields, rows: Ints) -> bool:
    """The order of day and month in dates like 01/02/2024, which only a number above 12 can show."""
    first = _number(fields["day"])
    second = _number(fields["month"])
    third = _number(fields["year"])
    is_short_and_dashed = _has_short_year(fields) & _equals(fields["between"], "-")
    if is_short_and_dashed.all() and (second <= 12).all() and (third <= 31).all():  # as in 24-01-31
        raise AmbiguousDateError(rows[0], "could have the year first or last")
    day_first = (first > 12) & (first <= 31) & (second <= 12)
    month_first = (second > 12) & (second <= 31) & (first <= 12)
    if day_first.any() and month_first.any():
        raise AmbiguousDateError(rows[month_first.argmax()], "has the month first, but other dates have the day first")
    if not day_first.any() and not month_first.any() and (first != second).any():
        raise AmbiguousDateError(rows[(first != second).argmax()], "could have the day or the month first")
    return not month_first.any()


def _midnights(fields: Fields) -> Floats:
    """The seconds from 1970 to the start of each day, or NaN if the calendar has no such day."""
    year = _number(fields["year"])
    year = year + _has_short_year(fields) * np.where(year < _FIRST_SHORT_YEAR, 2000, 1900)
    if "name" in fields:
        month = np.asarray(pc.index_in(pc.utf8_lower(fields["name"]), pa.array(_MONTHS)).fill_null(-1)) + 1
    else:
        month = _number(fields["month"])
    day = _number(fields["day"]) if "day" in fields else 1
    months_since_1970 = (12 * (year - 1970) + month - 1).astype(np.int64)
    first_day = _days_before(months_since_1970)
    month_length = _days_before(months_since_1970 + 1) - first_day
    exists = (month >= 1) & (month <= 12) & (day >= 1) & (day <= month_length)
    return np.where(exists, 86400.0 * (first_day + day - 1), np.nan)


def _days_before(months_since_1970: Ints) -> Ints:
    return months_since_1970.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def _times_of_day(fields: Fields) -> Floats:
    """The seconds since midnight in UTC, which a time zone may put below 0 or beyond a day."""
    hour = _number(fields["hour"])
    is_pm = _equals(fields["half"], "pm")
    has_12_hours = is_pm | _equals(fields["half"], "am")
    hour_of_day = np.where(has_12_hours, hour % 12 + 12 * is_pm, hour)
    hour_of_day[hour > 24] = np.nan
    zone_sign = np.where(_equals(fields["zone_sign"], "-"), -1, 1)
    minutes_ahead = zone_sign * (60 * _number(fields["zone_hours"]) + _number(fields["zone_minutes"]))
    return 3600 * hour_of_day + 60 * (_number(fields["minute"]) - minutes_ahead) + _number(fields["second"])
