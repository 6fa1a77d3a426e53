"""What one header says about its column."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from flightdesk.files.cells.text import squashed, without_accents
from flightdesk.files.schedule.options import WEEKDAYS

# A header counts only if all its words are known, which keeps DEP_DELAY and OriginCityName from
# being taken for a departure and an origin.
# Left, the ideas that a word stands for; right, the words, without accents.
WORDS = {
    "": "of the at in on de del da do di du la le der d s h hhmm hh mm ss yyyy dd gate iata icao "
    "unique op ops reporting sigla network assigned total points pts units score "
    "cet cest mez mesz aerea aereo aerienne",
    "scheduled": "scheduled schedule sched schd sch sked skd crs planned plan published timetable "
    "filed geplant geplante planmassig prevu prevue programada programado prevista previsto "
    "计划",
    "estimated": "estimated est expected revised estimada estimado estime estimee "
    "stimato erwartet verwacht расчетное 预计",
    "marketed": "marketing mkt",
    "actual": "actual act real reel reelle realizada efetiva effettivo tatsachlich "
    "фактическое 实际",
    "utc": "utc gmt zulu z",
    "local": "local lt loc lcl l lokal ortszeit locale locales lokale местное 当地 現地",
    "base": "base",
    "seconds": "seconds secs sec",
    "minutes": "minutes minute mins min minuten minutos",
    "hours": "hours hrs hr stunden horas heures",
    "miles": "miles mile mi sm statute",
    "km": "km kms kilometres kilometers",
    "nm": "nm nmi nauticalmiles",
    "dep": "departure departures depart departs departing dep dpt dept dptr deptr leave "
    "leaves lv abflug ab "
    "salida saida partida partenza vertrek avgang afgang odlot wylot odlet kalkis lahto вылет "
    "вылета отправление 出发 起飞 出発 출발",
    "arr": "arrival arrivals arrive arrives arriving arr arv arvl arrv ankunft an arrivee llegada "
    "chegada arrivo aankomst ankomst przylot prilet varis tulo прилет прилета прибытие "
    "到达 降落 到着 도착",
    "dep time": "offblock offblocks blockoff blocksoff blockout",
    "out": "out",
    "in": "gatein",
    "arr time": "onblock onblocks inblocks inblock blockon blockson blockin",
    "dep time scheduled": "std sobt sdt",
    "arr time scheduled": "sta sibt",
    "dep time estimated": "etd eobt",
    "arr time estimated": "eta eibt",
    "dep time actual": "atd aobt takeoff firstseen",
    "arr time actual": "ata aibt landing touchdown lastseen",
    "time": "time times tim tm hour timestamp datetime ts unix epoch zeit szeit uhrzeit heure hora "
    "horario ora orario tijd tid godzina saati время 时间 時刻 時間 시간",
    "date": "date dt datum fecha data dato tarih дата 日期 日付",
    "date flight": "dof datop flugtag",
    "day": "day dy tag jour dia giorno",
    "days": "operates days weekdays weekday dow doop dops doo verkehrstage jours dias "
    "giorni dagen дни 班期 運航日 曜日",
    "frequency": "frequency freq frq frequencia frecuencia frequence frequenza frequenz frequentie "
    "частота",
    "week": "week semana semaine settimana woche",
    "operation": "operation operations operating operated operacao operacion "
    "service svc travel journey",
    "month": "month mth monat mois mes",
    "year": "year yr jahr annee ano",
    "place": "airport apt arpt ap station stn port aerodrome flughafen ort aeroport aeropuerto "
    "aeroporto аэропорт 机场 空港",
    "dep place": "origin orig org ori adep source src origine origen origem startflughafen откуда",
    "arr place": "destination dest dst des ades destino destinazione ziel bestemming куда",
    "from": "from von van desde",
    "to": "to until till thru through nach bis naar vers hasta",
    "start": "start begin first inicio",
    "end": "end finish last fim fin",
    "valid": "effective eff valid validity gultig gultigkeit vigencia validade validez "
    "validite validita geldig geldigheid",
    "discontinued": "discontinued discontinue disc dis expiry expires expiration termination",
    "period": "period periode periodo zeitraum период 期間",
    "offset": "offset off variation var tz timezone diff",
    "change": "change indicator plus next",
    "dep day change": "ddc",
    "arr day change": "adc",
    "stops": "stops stop via stopps zwischenstopps escalas escala escales scali tussenstops "
    "посадки 经停",
    "cancelled": "cancelled canceled cancel cancellation cnl cnld cnx cxl canx cancelado "
    "cancelada annule annulliert storniert gestrichen cancellato geannuleerd отменен 取消 欠航",
    "diverted": "diverted diversion divert div umgeleitet umleitung deroute deroutement desviado "
    "desvio dirottato uitgeweken 备降",
    "reason": "reason",
    "flag": "is flag",
    "status": "status state active situacao situacion estado statut etat stato статус 状态 状況",
    "remarks": "remarks remark rmk rmks comments comment notes note bemerkung observacoes",
    "delay": "delay delays dly verspatung retard retraso atraso ritardo vertraging задержка 延误",
    "mode": "mode basis clock",
    "rate": "rate",
    "flight": "flight flying flt flgt fl fn flug vol vuelo voo volo vlucht ucus рейс рейса "
    "航班 便名",
    "flight id": "flights",
    "flight number": "fnr fno fnum",
    "number": "number no no1 nr num nb nbr nummer numero n номер 号",
    "code": "code cod codigo designator",
    "id": "id ident name",
    "leg": "leg",
    "callsign": "callsign",
    "carrier": "carrier carrier1 airline airlines operator cxr al "
    "fluggesellschaft compagnie aerolinea "
    "companhia empresa compagnia compania cia lvg vettore maatschappij авиакомпания "
    "航空公司 航空会社",
    "disclosed": "disclosed",
    "route": "route routing sector citypair strecke ruta rota trajet tratta маршрут",
    "block": "block blk blh bh",
    "block scheduled": "sbt",
    "duration": "duration dur elapsed elp length eet ete dauer duree duracion duracao durata",
    "load": "load workload arbeitslast charge carga carico нагрузка",
    "work": "work travail trabajo trabalho lavoro dispatch dispatcher",
    "post": "post",
    "planning": "planning",
    "distance": "distance dist mileage entfernung distanz distancia distanza gcd",
    "zone": "zone zona",
    "desk": "desk",
    "requires": "requires required requirements qualification qualifications",
    "tags": "tags",
    "pinned": "pinned pin",
    **{weekday: f"{weekday} {weekday[:3]} {weekday[:2]}" for weekday in WEEKDAYS},
}

# By field, the sets of ideas that name it, the best first. A name with "?" is no field: the
# column's content decides between the fields that `content` lists for it.
PHRASES = {
    "flight": "flight, flight number, flight code, carrier flight number, flight id, callsign, "
    "carrier flight number operation, leg flight, leg id, leg number, leg, number, id",
    "carrier": "carrier code, carrier operation, carrier code operation, carrier, carrier id, "
    "carrier flight",
    "origin": "dep place, dep place code, from place, from code, dep code, start place",
    "destination": "arr place, arr place code, to place, to code, arr code, end place",
    "route": "route",
    "departure": "dep time, dep date time, dep time place, dep time day, out, out time",
    "arrival": "arr time, arr date time, arr time place, arr time day, in, in time",
    "duration": "block, block time, block duration, duration, duration time, flight duration, "
    "flight time, flight duration time",
    "date": "dep date, date flight, date, date operation, date leg, day flight, dep day date, "
    "dep date place",
    "arrival_date": "arr date",
    "departure_day": "dep day change, dep day offset, dep days offset, dep date offset, "
    "dep date change",
    "arrival_day": "arr day, arr day offset, arr days offset, arr date offset, arr day change, "
    "day offset, day change, date offset, date change",
    "departure_offset": "dep offset, dep time offset, dep time zone, dep place offset, "
    "dep place time zone, dep time offset to",
    "arrival_offset": "arr offset, arr time offset, arr time zone, arr place offset, "
    "arr place time zone, arr time offset to",
    "time_mode": "time mode, mode, time zone, offset, time offset",
    "year": "year, dep year, flight year",
    "month": "month, dep month, flight month",
    "day": "day month",
    "effective": "valid, valid date, valid from, valid from date, valid start, period from, "
    "period start, from date, start date, operation from, start operation",
    "discontinued": "discontinued, discontinued date, valid to, valid to date, valid end, "
    "period to, period end, to date, end date, operation to, end operation",
    "period": "period, period operation, valid period",
    "days": "days, days operation, days week, days flight, day operation, day week, "
    "frequency days, frequency, frequency operation, frequency flight",
    "week_rate": "frequency rate",
    "load": "load, work load, flight load, planning load",
    "distance": "distance, flight distance",
    "planning_end": "planning end, planning end time",
    "post_load": "post load, post planning load",
    "zone": "zone, work zone",
    "desk": "desk, work desk, desk id, desk number",
    "requires": "requires, requires tags",
    "pinned": "pinned",
    "cancelled": "cancelled, cancelled flight, cancelled flag, cancelled change, cancelled code, "
    "cancelled reason",
    "stops": "stops, stops number",
    "diverted_to": "diverted to, diverted to place, diverted to code, diverted place, "
    "diverted place code, diverted arr place, diverted",
    "other_operator": "disclosed carrier",
    **{weekday: weekday for weekday in WEEKDAYS},
    "departure?": "dep",
    "arrival?": "arr",
    "from?": "from, start, start time, from time",
    "to?": "to, end, end time, to time",
    "day?": "day",
    "departure_day?": "dep day",
    "time?": "time, dep arr, dep arr time",
}

PLAIN = 2
_STATUS = {"actual": 0, "estimated": 1, "marketed": 1, "scheduled": 3}
_CLOCKS = ("utc", "local")
_UNITS = ("seconds", "minutes", "hours", "miles", "km", "nm")
_OFFSET = re.compile(r"(?:UTC|GMT) ?[+-] ?(?:1[0-4]|0?\d)(?::?(?:00|30|45))?(?!\d)", re.IGNORECASE)
_IDEAS = {
    without_accents(word): frozenset(ideas.split())
    for ideas, words in WORDS.items()
    for word in words.split()
}
_STATUS_WORDS = {word for word, ideas in _IDEAS.items() if ideas and ideas <= _STATUS.keys()}
_FIELDS = {
    frozenset(phrase.split()): (name, -place)
    for name, phrases in PHRASES.items()
    for place, phrase in enumerate(phrases.split(", "))
}


class HeaderMeaning(NamedTuple):
    field: str = ""
    status: int = PLAIN
    """The kind of time (higher is better): 0 actual, 1 estimated, 2 unsaid, 3 scheduled."""
    fit: int = 0
    """How usual this name for the field is: 0 for the most usual, and lower for others."""
    clock: str = ""
    """One of "", "utc" and "local", or an offset such as "UTC+2"."""
    unit: str = ""
    end: str = ""
    """The end of a flight that it speaks of, "dep" or "arr", even if some word is unknown."""
    ideas: frozenset[str] = frozenset()
    """What its known words stand for: keys of WORDS."""
    is_known: bool = False
    """Whether all its words are known."""


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> HeaderMeaning:
    if len(header) > 60:
        return HeaderMeaning()
    header = unicodedata.normalize("NFKC", header)  # Nº and № become No
    offset = _OFFSET.search(header)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", without_accents(_OFFSET.sub(" ", header)))
    words = [squashed(word) for word in re.split(r"[\W_]+", spaced) if word]
    if words == ["off"]:  # an offset, or the time of taking off
        return HeaderMeaning("off?")
    for place in reversed(range(1, len(words))):  # "On block" is one word, and no block time
        if (pair := "".join(words[place - 1 : place + 1])) in _IDEAS:
            words[place - 1 : place + 1] = [pair]
    if words[1:] == ["sta"] and [*(_ideas(words[0]) or ())] in (["dep"], ["arr"]):
        del words[1]  # in "Dep Sta" it is the station
    first = next((place for place, word in enumerate(words) if word not in _STATUS_WORDS), 0)
    for place in (first, -1) if words else ():
        if words[place] == "in":
            words[place] = "gatein"  # "Sched In (UTC)" and "Block in", but not "Time in UTC"
    by_word = [_ideas(word) for word in words]
    ideas = frozenset().union(*filter(None, by_word))
    clock = offset[0] if offset else next((clock for clock in _CLOCKS if clock in ideas), "")
    unit = next((unit for unit in _UNITS if unit in ideas), "")
    status = next((rank for name, rank in _STATUS.items() if name in ideas), PLAIN)
    name, fit = ("", 0) if None in by_word else _field(ideas, unit)
    end = "dep" if ideas & {"dep", "from"} else "arr" if ideas & {"arr", "to"} else ""
    if {"dep", "arr"} <= ideas:  # "Arr time at origin": the first word tells
        end = next(idea for word in by_word for idea in ("dep", "arr") if idea in (word or ()))
    return HeaderMeaning(name, status, fit, clock, unit, end, ideas, None not in by_word)


@cache
def _ideas(word: str) -> frozenset[str] | None:
    """The ideas of a word, or of words run together as in CRSDEPTIME; None if a part is unknown."""
    if word in _IDEAS:
        return _IDEAS[word]
    for cut in range(len(word) - 1, 1, -1):
        start, rest = word[:cut], word[cut:]
        lone_letter = len(rest) == 1 and rest.isascii() and rest not in "zl"
        if start in _IDEAS and not lone_letter and (more := _ideas(rest)) is not None:
            return _IDEAS[start] | more
    return None


def _field(ideas: frozenset[str], unit: str) -> tuple[str, int]:
    core = ideas - {*_STATUS, *_CLOCKS, *_UNITS}
    if core & {"dep", "arr"} and "time" in core:
        core -= {"base"}
    if core & {"dep", "arr"}:
        core -= {"flight", "leg"}
    if unit in ("miles", "km", "nm") and not core:
        core = frozenset({"distance"})
    if unit in ("minutes", "hours") and core == {"flight"}:
        core = frozenset({"duration"})
    return _FIELDS.get(core, ("", 0))
