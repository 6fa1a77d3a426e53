"""The cells of desks files and rotas: hours, counts of people, and absences."""

import re

from flightdesk.files.cells.text import header_key, narrow
from flightdesk.files.cells.times import parse_time
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.turns import closing_after

RANGE = re.compile(r"(.*?\S)\s*(?:[–—]|\bto\b|-(?=\s|\d\d|\d:|\d ?[apAP]))\s*(\d.*)")

_TIME = r"\d{1,4}(?:[:.h]\d\d|h)?(?: ?[ap]\.?m\b\.?|[ap]\b)?"
_RANGE_WITHIN = re.compile(
    rf"(?<![\w:.-])({_TIME}) ?(?:[-–—]|to|bis) ?({_TIME})(?![\w:-])", re.IGNORECASE
)
_TURN_WORDS = re.compile(
    r"\b(?:early|late|night|morning|afternoon|evening|day|mid|swing|shift|turn|früh|spät|nacht)",
    re.IGNORECASE,
)
_ABSENCE = re.compile(
    r"(?:on |out |called in )?(?:(?:annual|sick|paid|unpaid|parental|maternity|medical) )?"
    r"(?:off|sick|ill|leave|vacation|holidays?|absent|pto|rdo)(?: (?:day|duty|sick|leave|today))?"
    r"|(?:day|time) off|rest day|not working|not available|unavailable|cancell?ed|inactive"
    r"|krank|urlaub|frei|libre|vacaciones|baja|congés?|malade|repos|férias|folga"
)
_ABSENCE_CODES = ("al", "a l", "sl", "s l", "vac", "hol", "rest", "training", "x")
_YES = ("yes", "y", "x", "true", "1", "ja", "✓", "✔")
_NO = ("no", "n", "false", "0", "nein", "-", "–")
_AT_WORK = re.compile(
    r"(?:on|in)(?: duty| shift)?|at work|work(?:ing)?|present|active|available|ok|confirmed"
    r"|scheduled|published|approved|assigned"
)
_SHARE_OF_A_DAY = re.compile(r"[01]([.,][0-9]+)?")


def parse_hour(text: str) -> int:
    """Minutes after midnight, from a turn's time such as '6', '0600', '6 pm' or '06:00+1'."""
    return parse_time(re.sub(r"^(\d\d?)(?=([+-]\d)?$)", r"\1:00", text.strip()))


def parse_turn_hours(opens: str, closes: str, clock: OfficeClock) -> tuple[int | None, int | None]:
    """The opening and closing on the plan's clock; both None for a desk without hours."""
    if not opens and not closes:
        return None, None
    if all(_SHARE_OF_A_DAY.fullmatch(text) for text in (opens, closes)) and len(opens + closes) > 2:
        opens, closes = (_share_as_time(text) for text in (opens, closes))
    minutes = []
    for what, text in (("opening", opens), ("closing", closes)):
        if not text:
            raise InputError(f"the {what} time is missing. Give both times, or neither.")
        try:
            minutes.append(parse_hour(text))
        except InputError as error:
            raise InputError(f"the {what} time is {text!r}. {error}") from error
    first, end = minutes
    if first < 0 and not re.search(r"[+-]\d\W*$", closes) and end - first > DAY:
        end -= DAY  # 14:00-1 to 22:00 is no turn of 32 hours
    return clock.to_plan(first), clock.to_plan(closing_after(first, end))


def midnight_if_meant(closes: str) -> str:
    """Turn a closing time of 23:59 into 24:00.

    This is for a turn that is typed alone, and so cannot be compared with the next turn's opening.
    """
    return "24:00" if re.fullmatch(r"(?i)23[:.]?59|11[:.]59 ?pm?", closes) else closes


def _share_as_time(text: str) -> str:
    """Format a fraction of a day, which a time cell without its format holds: 0.25 is 06:00."""
    return format_time(round(float(text.replace(",", ".")) * DAY))


def hours_in_name(name: str) -> tuple[int, int] | None:
    """The hours in 'Early 06-14' or 'Late (2PM-10PM)'. 'Desk 1-2' has none: no turn is so short."""
    if not (match := _RANGE_WITHIN.search(narrow(name))):
        return None
    try:
        opens, closes = map(parse_hour, match.groups())
    except InputError:
        return None
    if max(opens, closes) > DAY:
        return None
    closes = closing_after(opens, closes)
    return (opens, closes) if 3 * 60 <= closes - opens <= 16 * 60 else None


def is_plainly_a_turn(name: str) -> bool:
    """Whether the name's numbers are surely hours. Those of 'Gates 10-20' may not be."""
    match = _RANGE_WITHIN.search(narrow(name))
    return bool(match and (_TURN_WORDS.search(name) or re.search(r"(?i)^0\d|[:ap]|\dh", match[0])))


def says_absent(text: str, with_codes: bool = False) -> bool:
    """Whether the text says that someone is absent.

    Codes such as AL count only `with_codes`, which is for cells where hours or a status are
    expected.
    """
    words = header_key(text)
    return bool(_ABSENCE.fullmatch(words)) or (with_codes and words in _ABSENCE_CODES)


def says_at_work(text: str) -> bool:
    return bool(_AT_WORK.fullmatch(header_key(text)))


def parse_yes(text: str) -> bool | None:
    """True for a yes, False for a no, and None for anything else."""
    return True if text.casefold() in _YES else False if text.casefold() in _NO else None


def parse_people(text: str) -> int | None:
    """The number of people in a weekday's cell: a count, 1 for a yes, 0 for a no or an absence."""
    if (marked := parse_yes(text)) is not None:
        return int(marked)
    return 0 if says_absent(text, with_codes=True) else parse_count(text)


def parse_count(text: str) -> int | None:
    if not text:
        return None
    number = narrow(text).replace(",", ".")
    if (
        re.fullmatch(r"[0-9]{1,9}(\.0*|(\.[0-9]+)?[eE]\+?0?[0-9])?", number)
        and float(number) % 1 == 0
    ):
        return int(float(number))
    raise InputError(f"the count is {text!r}. Write a whole number, such as 9.")
