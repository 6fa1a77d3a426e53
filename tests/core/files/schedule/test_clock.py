import datetime
import random
from zoneinfo import ZoneInfo

import airportsdata
import pytest

from flightdesk.files.schedule.reader import read_schedule
from flightdesk.model.errors import InputError
from tests.days import shared_file

HEADER = "date,origin,destination,departure,arrival\n"
COASTS = "2024-05-06,JFK,LAX,08:00,11:10\n2024-05-06,LAX,JFK,22:00,06:25\n"
COASTS_IN_UTC = "12:00/18:10 05:00+1/10:25+1"


def test_local_times_are_recognised_by_the_distances(read, times):
    assert times(HEADER + COASTS) == COASTS_IN_UTC
    reading = read(HEADER + COASTS)
    assert reading.schedule.utc and not reading.doubts
    assert "fit the distances" in reading.schedule.notes[0]


def test_times_on_one_clock_are_left_alone(read, times):
    text = HEADER + "2024-05-06,JFK,LAX,12:00,18:10\n2024-05-06,LAX,JFK,15:00,20:25\n"
    assert times(text) == "12:00/18:10 15:00/20:25"
    assert not read(text).schedule.utc and not read(text).doubts


def test_without_evidence_times_stay_as_written_with_a_warning(read, times):
    text = HEADER + "2024-05-06,JFK,BOS,08:00,09:10\n2024-05-06,LAX,SFO,08:00,09:25\n"
    assert times(text) == "08:00/09:10 08:00/09:25"
    assert "--clock local" in read(text).doubts[0]
    assert times(text, clock="local") == "12:00/13:10 15:00/16:25"


def test_a_duration_settles_what_distance_cannot(times):
    text = HEADER.replace("\n", ",block\n") + "2024-05-06,DTW,ORD,08:00,08:50,1:50\n"
    assert times(text) == "12:00/13:50"


@pytest.mark.parametrize(
    "text",
    [
        "From,To,STD (LT),STA (LT),Date\nJFK,LAX,0800,1110,06MAY24\nLAX,JFK,2200,0625,06MAY24",
        "From,To,STD LT,STD UTC,STA LT,STA UTC\nJFK,LAX,0800,1200,1110,1810\n"
        "LAX,JFK,2200,0500+1,0625,1025+1",
        "All times in UTC\nSTD,STA\n1200,1810\n0500+1,1025+1",
        "STD,STA\n1200,1810\n0500+1,1025+1\nNote: times are Zulu",
        "STD,STA,Time mode\n1200,1810,U\n0500+1,1025+1,U",
        "STD (UTC+2),STA (GMT+02:00)\n1400,2010\n0700+1,1225+1",
        "STD,STA\n08:00 EDT,11:10 PDT\n22:00 PDT,06:25 EDT",
        "STD,Dep UTC offset,STA,Arr UTC offset\n0800,-4,1110,-7\n2200,-7,0625,-4",
        "date,dep,dep_tz,arr,arr_tz\n2024-05-06,08:00,America/New_York,11:10,America/Los_Angeles\n"
        "2024-05-06,22:00,America/Los_Angeles,06:25,America/New_York",
        "Schedule for 6 May 2024\nFrom,To,STD,STA\nJFK,LAX,0800,1110\nLAX,JFK,2200,0625",
        "date,from,std local,block\n2024-05-06,KJFK,08:00,6:10\n2024-05-06,KLAX,22:00,5:25",
    ],
)
def test_what_the_file_says_about_its_clock(read, times, text):
    assert times(text) == COASTS_IN_UTC
    assert read(text).schedule.utc


def test_the_user_has_the_last_word(read, times):
    assert times(HEADER + COASTS, clock="as-written") == "08:00/11:10 22:00/06:25+1"
    assert "look local" in read(HEADER + COASTS, clock="utc").doubts[0]


def test_a_header_that_the_flights_contradict_is_doubted(read):
    assert "look local" in read("date,from,to,STD UTC,STA UTC\n" + COASTS).doubts[0]


def test_an_unknown_airport_is_never_guessed(refusal):
    message = refusal(HEADER + COASTS + "2024-05-06,JFK,QQQ,09:00,11:00\n")
    assert 'Row 4, column "destination", value "QQQ"' in message
    assert "airports" in refusal("std,sta\n0600,0800\n", clock="local")


def test_local_times_without_airports_stay_as_written(read):
    reading = read("STD local,STA local\n0600,0800\n")
    assert not reading.schedule.utc and "names no airports" in reading.doubts[0]


def test_local_times_need_a_date_where_the_season_matters(read, refusal, times):
    text = "From,To,STD,STA\nJFK,PHX,08:00,10:30\n"
    assert "--date" in refusal(text, clock="local")
    assert times(text, clock="local", date=datetime.date(2024, 7, 1)) == "12:00/17:30"
    undated = read(text.replace("PHX", "LAX"), clock="local")
    assert undated.schedule.flights[0].arrival - undated.schedule.flights[0].departure == 330
    assert "no sure date" in undated.doubts[0]


def test_the_hour_when_the_clocks_change_is_doubted(read):
    assert "row 2" in read(HEADER + "2024-11-03,LAX,JFK,01:30,09:00\n", clock="local").doubts[0]


def test_a_row_that_lacks_the_offset_of_the_others_is_refused(refusal):
    assert "Row 3" in refusal("std,sta\n08:00+02:00,10:00+02:00\n09:00,11:00\n")


def test_an_arrival_just_before_its_departure_is_not_a_day_long_flight(refusal, times):
    assert "Row 2" in refusal("std,sta\n09:05,08:30\n")
    assert times("std,sta\n09:05,08:30+1\n") == "09:05/08:30+1"


def test_random_flights_around_the_world_convert_exactly(read):
    rng = random.Random(11)
    airports = airportsdata.load("IATA")
    codes = [
        "JFK",
        "LAX",
        "PHX",
        "HNL",
        "YYT",
        "GRU",
        "LHR",
        "CDG",
        "DXB",
        "DEL",
        "KTM",
        "SIN",
        "NRT",
        "SYD",
        "ADL",
        "AKL",
        "APW",
        "PPT",
    ]
    for day in ["2024-03-10", "2024-03-31", "2024-04-07", "2024-11-03", "2024-12-31"]:
        midnight = datetime.datetime.fromisoformat(f"{day}T00:00Z")
        lines, expected = [], []
        while len(lines) < 150:
            ends = rng.sample(codes, 2)
            departure = rng.randrange(-840, 2160)
            minutes = departure, departure + rng.randrange(30, 1100)
            local = [
                (midnight + datetime.timedelta(minutes=m)).astimezone(
                    ZoneInfo(airports[code]["tz"])
                )
                for m, code in zip(minutes, ends, strict=True)
            ]
            if str(local[0].date()) == day and not any(time.fold for time in local):
                lines.append(f"{day},{ends[0]},{ends[1]},{local[0]:%H%M},{local[1]:%H%M}\n")
                expected.append(minutes)
        flights = read(HEADER + "".join(lines), clock="local").schedule.flights
        assert [(flight.departure, flight.arrival) for flight in flights] == expected


def test_a_few_real_flights_never_lead_to_the_wrong_clock(tmp_path):
    """Small samples of a real day, in UTC and in local times, under headers that say neither."""
    rng = random.Random(5)
    airports = airportsdata.load("IATA")
    day = read_schedule(shared_file("days/us.csv")).schedule.flights
    day = [f for f in day if f.origin in airports and f.destination in airports]
    midnight = datetime.datetime(2015, 1, 1, tzinfo=datetime.UTC)

    def written(minute, code, is_local):
        zone = ZoneInfo(airports[code]["tz"]) if is_local else datetime.UTC
        return f"{(midnight + datetime.timedelta(minutes=minute)).astimezone(zone):%H:%M}"

    recognised = 0
    for _ in range(200):
        flights, is_local = rng.sample(day, rng.choice([1, 2, 4, 8, 20])), rng.random() < 0.5
        lines = [
            f"2015-01-01,{f.origin},{f.destination},{written(f.departure, f.origin, is_local)},"
            f"{written(f.arrival, f.destination, is_local)}\n"
            for f in flights
        ]
        (tmp_path / "day.csv").write_text(HEADER + "".join(lines))
        try:
            reading = read_schedule(tmp_path / "day.csv")
        except InputError:
            continue
        assert is_local or not reading.schedule.utc
        assert not is_local or "on one clock:" not in reading.schedule.notes[0]
        recognised += reading.schedule.utc
    assert recognised > 50
