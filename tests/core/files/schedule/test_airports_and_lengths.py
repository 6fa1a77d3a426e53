import datetime
import re
from importlib import resources

import airportsdata
import pytest

from flightdesk.model.airports import Airport, find_airport, miles_between
from flightdesk.model.office_clock import load_zone

MARCH = datetime.date(2025, 3, 4)
HEAD = "flight,from,to,std,sta"


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Boston / Logan (BOS/KBOS)", "BOS"),
        ("Boston [BOS]", "BOS"),
        ("Boston (QQQ / KBOS)", "BOS"),
        ("Boston - BOS", "BOS"),
        ("BOS Boston", "BOS"),
        ("BOS.", "BOS"),
        ("ＢＯＳ", "BOS"),
        ("DJT", "PBI"),
        ("KPBI", "PBI"),
        ("PFN", "ECP"),
        ("KPFN", "ECP"),
        ("SPIM", "LIM"),
    ],
)
def test_other_ways_to_name_an_airport(text, code):
    assert find_airport(text) == find_airport(code) is not None


def test_airports_at_a_zones_own_city_keep_its_time():
    def offsets(zone):
        return [load_zone(zone).utcoffset(datetime.datetime(2026, month, 15)) for month in (1, 7)]

    def degrees(text, width):
        return int(text[0] + "1") * (int(text[1:width]) + int(text[width : width + 2]) / 60)

    cities = {}
    table = (resources.files("tzdata") / "zoneinfo" / "zone.tab").read_text(encoding="utf-8")
    for country, north, east, zone in re.findall(r"(?m)^(\w\w)\t(.\d+)(.\d+)\t(\S+)", table):
        cities.setdefault(country, []).append(
            Airport(zone, degrees(north, 3), degrees(east, 4), "")
        )
    wrong = {
        code
        for code, entry in airportsdata.load("IATA").items()
        for city in cities.get(entry["country"], ())
        if miles_between(city, Airport("", entry["lat"], entry["lon"], "")) < 15
        and offsets(find_airport(code).zone) != offsets(city.zone)
    }
    assert wrong <= {"LWV", "URC"}  # over a state line; and China's flights keep Beijing time


def test_an_unknown_airports_offset_comes_from_the_durations(read, times):
    text = f"{HEAD},block\nA,ATL,QQQ,08:00,08:05,1:05\nB,QQQ,QQX,08:40,08:50,1:10\n"
    assert times(text, date=MARCH, clock="local") == "13:00/14:05 14:40/15:50"
    assert "UTC-07:00" in " ".join(read(text, date=MARCH, clock="local").schedule.notes)


def test_durations_that_disagree_tell_no_offset(refusal):
    text = f"{HEAD},block\nA,ATL,QQQ,08:00,08:05,1:05\nB,QQQ,ATL,08:40,10:50,2:10\n"
    assert "--airport-zone QQQ=" in refusal(text, date=MARCH, clock="local")


@pytest.mark.parametrize("zone", ["America/Chicago", "america/chicago", "-06:00", "ORD"])
def test_the_user_gives_an_unknown_airports_zone(times, zone):
    text = f"{HEAD}\nA,Nowhere (QQQ),ATL,08:40,10:50\n"
    assert times(text, date=MARCH, clock="local", airport_zones={"qqq": zone}) == "14:40/15:50"


def test_a_zone_that_does_not_exist_is_named(refusal):
    assert '"Mars/Base"' in refusal("std,sta\n06:00,08:00\n", airport_zones={"QQQ": "Mars/Base"})


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("MNL,CEB,09:00 PST,10:25 PST", "01:00/02:25"),
        ("MNL,HND,09:00 PST,13:00 PST", "01:00/05:00"),
        ("LAX,JFK,09:00 PST,14:00 PST", "17:00/22:00"),
        ("KHI,DXB,09:00 PST,10:15 GST", "04:00/06:15"),
        ("PEK,DEL,09:00 CST,13:30 IST", "01:00/08:00"),
        ("ORD,JFK,09:00 CST,11:00 CST", "15:00/17:00"),
        ("BNE,SYD,13:00 AEST,15:30 AEDT", "03:00/04:30"),
        ("BNE,CNS,13:00 EST,15:30 EST", "03:00/05:30"),
        ("ANC,SEA,09:00 AKST,13:30 PST", "18:00/21:30"),
    ],
)
def test_zone_letters_are_read_with_the_airport(times, row, expected):
    assert times(f"from,to,std,sta\n{row}\n", date=MARCH) == expected


def test_zone_letters_in_a_column(times):
    text = "from,to,std,dep tz,sta,arr tz\nMNL,HKG,09:00,PST,11:20,HKT\n"
    assert times(text, date=MARCH) == "01:00/03:20"


@pytest.mark.parametrize(
    ("title", "summary"),
    [
        *(
            (title, "local times converted")
            for title in (
                "Programme des vols - heures locales",
                "Alle Zeiten in Ortszeit",
                "Horarios en hora local",
                "Horários locais",
                "Orari locali",
                "Alle tijden zijn lokale tijden",
                "Время местное",
                "均为当地时间",
                "時刻は現地時間",
            )
        ),
        *(
            (title, "times in UTC")
            for title in ("Horários em UTC", "Heures TU", "Время UTC", "时间为UTC", "Zeiten: UTC")
        ),
        *(
            (title, "times as written")
            for title in (
                "Flights (All times in Local Base)",
                "All times in base local time",
                "Heure de base",
                "Horário de Brasília",
                "All times CET",
                "Times in UTC+1",
            )
        ),
    ],
)
def test_a_title_names_the_clock(read, title, summary):
    reading = read(f"{title}\n{HEAD}\nXA1,LIS,MAD,06:00,07:50\n", date=MARCH)
    assert summary in reading.summary and not reading.doubts


@pytest.mark.parametrize("title", ["Voos de 4 de março de 2025", "2025年3月4日", "4 марта 2025"])
def test_a_title_names_the_date(read, title):
    reading = read(f"{title}\nflight,std,sta\nXA1,06:00,07:50\n", date=MARCH.replace(day=5))
    assert "dates it 2025-03-04" in reading.doubts[0]


def test_a_placeholder_arrival_gives_way_to_the_duration(read, times):
    text = f"{HEAD},duration\nA,ARN,CPH,07:00,00:00,1:10\nB,CPH,OSL,02:00,00:00,1:05\n"
    text += "C,OSL,ARN,23:00,00:00,0:55\n"
    assert times(text) == "07:00/08:10 02:00/03:05 23:00/00:00+1"
    assert "2 rows (2 and 3)" in read(text).doubts[0]


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD}\nA,BOS,DCA,8:00,9:35\nB,BOS,DCA,11:45,1:20\n",
        f"{HEAD}\nA,BOS,DCA,8:00,9:35\nB,BOS,DCA,09:00,00:00\n",
        f"{HEAD}\nA,BOS,DCA,8:00,9:35\nB,BOS,MIA,09:00,09:35\n",
        "std,sta,block\n08:00,09:35,1:35\n11:45,16:27,1:35\n",
        "std,sta,miles\n08:00,09:35,400\n11:45,01:20,400\n",
        "std,sta\n08:00,09:35\n09:00,00:00\n",
        "std,sta\n08:00,09:35\n11:45,01:20\n12:00,13:30\n",
    ],
)
def test_an_unlikely_length_is_warned_of(read, text):
    (doubt,) = read(text).doubts
    assert "row 3" in doubt


def test_slow_and_long_flights_are_not(read):
    text = (
        "from,to,std utc,sta utc\nBOS,DCA,08:00,11:00\nSIN,JFK,04:00,22:50\nBOS,BOS,08:00,14:00\n"
    )
    assert not read(text).doubts


def test_turnarounds_are_warned_of(read):
    text = "Flight,STA,STD\nXA1,22:00,06:30\nXA3,06:00,14:00\n"
    assert "turnarounds" in read(text).doubts[0]
