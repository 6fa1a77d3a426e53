"""The words that head a rota's columns, and those that mark a row as totals or a legend."""

import re

from flightdesk.files.cells.text import can_parse, header_key, narrow
from flightdesk.files.cells.turns import parse_hour


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split(","))


NAME = _words(
    "name,names,person,people,dispatcher,dispatchers,employee,employee name,staff,staff name,"
    "staff member,full name,who,worker,assigned to,team member,mitarbeiter,nom,nombre,nome,naam"
)
FIRST_NAME = _words("first name,given name,forename,first,vorname,prénom")
LAST_NAME = _words("last name,family name,surname,last,nachname")
POST = _words(
    "turn,turns,shift,shifts,shift code,shift name,shift type,code,desk,desks,post,posts,"
    "position,duty,subject,schicht,dienst,turno,poste"
)
DATE = _words("date,shift date,start date,work date,duty date,datum,fecha,data")
DAY = _words("day,weekday,tag,jour,día,dia")
START = _words("start,starts,start time,opens,from,in,on,begin,begins,time in,von,beginn")
END = _words("end,ends,end time,closes,to,until,out,finish,finishes,time out,bis,ende")
LAST_DATE = _words("end date,last date,last day,to date")
HOURS = _words("hours,hrs,h,time,times,shift time,shift hours")
STATUS = _words("status,absence,type")
ASIDE = _words(
    "note,notes,remark,remarks,comment,comments,month,week,wk,cw,kw,break,lunch,paid,no,id"
)

_TOTALS = re.compile(
    r"(?:sub|grand )?totals?\b|sum(?:me)?\b|count\b|head ?count|need(?:ed|s)?\b|staffed|required"
    r"|cover(?:age)?\b|on duty|gesamt|open shifts?$"
)
_LEGEND = re.compile(r"legende?\b|key$|key to|(?:shift )?codes$|leyenda|légende")
_NUMBER = re.compile(r"[-+−]?\d{1,3}(?:[.,]\d+)?%?|\d+ ?(?:/|of) ?\d+")


def is_one_of(cell: str, *kinds: frozenset[str]) -> bool:
    return any(header_key(narrow(cell)) in words for words in kinds)


def says_totals(cell: str) -> bool:
    return bool(_TOTALS.match(header_key(cell)))


def says_legend(cell: str) -> bool:
    return bool(_LEGEND.match(header_key(cell)))


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def is_time(cell: str) -> bool:
    return can_parse(parse_hour, cell)


def joined_code(cells: list[str]) -> str:
    """One code from a day's sub-columns: a start and an end make hours."""
    filled = [" ".join(cell.split()) for cell in cells if cell]
    if len(filled) > 1 and all(map(is_time, filled[-2:])):
        return " ".join([*filled[:-2], "-".join(filled[-2:])])
    return " ".join(dict.fromkeys(filled))
