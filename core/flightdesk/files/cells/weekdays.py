"""Days of operation."""

import re
from functools import lru_cache

from flightdesk.files.cells.text import plain, without_accents
from flightdesk.model.errors import InputError

EVERY_DAY = frozenset(range(1, 8))

_DAILY = (
    "DAILY,DLY,D,ALL,EVERY DAY,EVERYDAY,TAGLICH,DIARIO,DIARIA,DIARIAMENTE,TODOS OS DIAS,"
    "TODOS LOS DIAS,QUOTIDIEN,TOUS LES JOURS,GIORNALIERO,TUTTI I GIORNI,DAGELIJKS,ЕЖЕДНЕВНО,"
    "每天,每日,毎日"
)
_WORDS = dict.fromkeys(_DAILY.split(","), EVERY_DAY)
_WORDS |= {"WEEKDAYS": frozenset(range(1, 6)), "WEEKENDS": frozenset({6, 7})}
_NAMES = (
    "MONDAYS MONTAGS LUNDIS LUNES LUNEDI SEGUNDAS MAANDAG ПОНЕДЕЛЬНИК 星期一 月曜日",
    "TUESDAYS DIENSTAGS MARDIS MARTES MARTEDI TERCAS DINSDAG ВТОРНИК 星期二 火曜日",
    "WEDNESDAYS MITTWOCHS MERCREDIS MIERCOLES MERCOLEDI QUARTAS WOENSDAG СРЕДА 星期三 水曜日",
    "THURSDAYS DONNERSTAGS JEUDIS JUEVES GIOVEDI QUINTAS DONDERDAG ЧЕТВЕРГ 星期四 木曜日",
    "FRIDAYS FREITAGS VENDREDIS VIERNES VENERDI SEXTAS VRIJDAG ПЯТНИЦА 星期五 金曜日",
    "SATURDAYS SAMSTAGS SAMEDIS SABADOS SABATO ZATERDAG СУББОТА 星期六 土曜日",
    "SUNDAYS SONNTAGS DIMANCHES DOMINGOS DOMENICA ZONDAG ВОСКРЕСЕНЬЕ 星期日 日曜日",
)
_SHORT = {"MO": 1, "TU": 2, "WE": 3, "TH": 4, "FR": 5, "SA": 6, "SU": 7, "M": 1, "W": 3, "F": 5}
_SHORT |= {"DI": 2, "MI": 3, "DO": 4, "SO": 7}
_SHORT |= {
    name: day
    for week in (
        "ПН ВТ СР ЧТ ПТ СБ ВС",
        "周一 周二 周三 周四 周五 周六 周日",
        "月 火 水 木 金 土 日",
    )
    for day, name in enumerate(week.split(), 1)
}
_FILLERS = re.compile(
    r"[- ]FEIRAS?|\b(?:EVERY|EACH|ONLY|ON|AND|UND|NUR|JEDEN|ET|LES?|CHAQUE|EN|E|Y|CADA|OGNI|ELKE)\b"
    r"|[、・]"
)
_THROUGH = re.compile(r" ?[-~] ?| (?:TO|THRU|THROUGH|BIS|A|AU|AL|ATE|T/M) ")
_EXCEPT = re.compile(
    rf"(?:(?:{'|'.join(_DAILY.split(','))}),? )?"
    r"(?:EXCEPTO|EXCEPT|EXCETO|EXC|EX|X|AUSSER|SAUF|MENOS|TRANNE|BEHALVE|КРОМЕ)\.? ?(.+)"
)
_RUN_TOGETHER = re.compile(r"(?:MO|TU|WE|TH|FR|SA|SU){2,7}")
_GAPS = ".-_ 0·*"


@lru_cache(maxsize=1024)
def parse_weekdays(text: str) -> frozenset[int]:
    """Parse days of operation as a set of weekdays, with Monday as 1.

    Reads 1.3.5.., 135, 1-5, X67, 1010100, YNYNYNN, M.W.F.., Mon-Fri and Daily.
    """
    text = without_accents(plain(text)).strip("[]{}")
    if number := re.fullmatch(r"(\d+)(?:\.0)?", text):  # a spreadsheet drops the zeros of 0204060
        text = number[1].zfill(7) if re.search("[2-7]0|0[2-7]", number[1]) else number[1]
    elif _RUN_TOGETHER.fullmatch(text):
        text = " ".join(re.findall("..", text))
    days = _WORDS.get(text) or _by_position(text) or _listed(text)
    if not days and (exception := _EXCEPT.fullmatch(text)):
        left_out = _listed(exception[1])
        days = left_out and EVERY_DAY - left_out
    if not days:
        raise InputError("These are not days of operation. Write 1234567 or 1.3.5.. (Monday is 1).")
    return days


def _by_position(text: str) -> frozenset[int]:
    if len(text) != 7:
        return frozenset()
    for marks in ("1234567", "MTWTFSS", "1111111", "YYYYYYY", "XXXXXXX"):
        if all(mark == on or mark in _GAPS + "N" for mark, on in zip(text, marks, strict=True)):
            return frozenset(day for day in EVERY_DAY if text[day - 1] == marks[day - 1])
    return frozenset()


def _listed(text: str) -> frozenset[int]:
    if re.fullmatch(r"[1-7][1-7.,;/_ ]*|[._ ]+[1-7][1-7._ ]*", text):
        digits = re.findall(r"\d", text)
        return frozenset(map(int, digits)) if len(set(digits)) == len(digits) else frozenset()
    days: set[int] = set()
    for part in re.split(
        r"[,;/&+| ]+", _THROUGH.sub("-", " ".join(_FILLERS.sub(" ", text).split()))
    ):
        ends = [weekday_number(name) for name in part.split("-")]
        if len(ends) > 2 or not all(ends):
            return frozenset()
        days.update((ends[0] + step - 1) % 7 + 1 for step in range((ends[-1] - ends[0]) % 7 + 1))
    return frozenset(days)


def weekday_number(name: str) -> int:
    """A weekday as 1 (Monday) to 7, from its digit or the start of its name in capitals; else 0."""
    name = without_accents(name).rstrip(".")
    for day, names in enumerate(_NAMES, 1):
        if name == str(day) or (len(name) > 2 and f" {name}" in f" {names}"):
            return day
    return _SHORT.get(name, 0)
