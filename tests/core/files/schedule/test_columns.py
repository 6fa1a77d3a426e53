import pytest

DAY = "06:05/08:30 22:20/00:20+1"


@pytest.mark.parametrize(
    "header",
    [
        "Flight No.,STD,STA",
        "FLT#,ETD,ETA",
        "FlightNum,CRSDepTime,CRSArrTime",
        "flt_num,dpt_time,arr_time",
        "Flight Number,Scheduled Time of Departure,Scheduled Time of Arrival",
        "Callsign,SOBT,SIBT",
        "Flight,Off-Block,On-Block",
        "flight,Departure (HH:MM),Arrival (HH:MM)",
        "flight id,start time,end time",
        "Flight,Sched Out (UTC),Sched In (UTC)",
        "fltno,deptim,arrtim",
        "航班号,计划起飞时间,计划降落时间",
        "Flugnummer,Abflugzeit,Ankunftszeit",
        "N° de vol,Heure de départ,Heure d'arrivée",
        "Vuelo,Hora de salida,Hora de llegada",
        "Рейс,Время вылета,Время прилета",
        "航班号,起飞时间,到达时间",
    ],
)
def test_usual_headers(read, times, header):
    text = f"{header}\nA1,06:05,08:30\nB2,22:20,00:20\n"
    assert times(text) == DAY
    assert [flight.name for flight in read(text).schedule.flights] == ["A1", "B2"]


def test_scheduled_times_win_and_the_rest_is_kept(read):
    text = "ATD,ETD,STD,DEP_DELAY,ArrTime,CRSArrTime,Tail\n0700,0650,0605,55,0915,0830,N1\n"
    (flight,) = read(text).schedule.flights
    assert (flight.departure, flight.arrival) == (365, 510)
    assert list(flight.extras) == ["ATD", "ETD", "DEP_DELAY", "ArrTime", "Tail"]


def test_a_scheduled_duration_wins_over_an_actual_arrival(times):
    assert times("CRSDepTime,ArrTime,CRSElapsedTime\n0605,0915,145\n") == "06:05/08:30"


def test_actual_times_alone_and_rival_columns_are_doubted(read):
    assert "no scheduled departure" in read("ATD,ATA\n0605,0830\n").doubts[0]
    assert "departure=2" in read("STD,STD,STA\n0605,0705,0830\n").doubts[0]


@pytest.mark.parametrize(
    "airports", ["Dep,Arr", "Departure,Arrival", "From,To", "ADEP,ADES", "Dept Sta,Arvl Sta"]
)
def test_content_tells_airports_from_times(read, airports):
    (flight,) = read(f"{airports},STD,STA\nCDG,NCE,06:05,08:30\n").schedule.flights
    assert (flight.origin, flight.destination, flight.departure) == ("CDG", "NCE", 365)


def test_the_full_layout_of_the_us_on_time_table(read):
    cells = {
        "Year": 2024, "Month": 1, "DayofMonth": 8, "DayOfWeek": 1,
        "FlightDate": "1/8/2024 12:00:00 AM",
        "Reporting_Airline": "9E", "DOT_ID_Reporting_Airline": 20363,
        "Flight_Number_Reporting_Airline": 4801, "OriginAirportID": 12953, "Origin": "LGA",
        "OriginCityName": '"New York, NY"', "DestAirportID": 13930, "Dest": "ORD",
        "CRSDepTime": '"0856"', "DepTime": "", "DepTimeBlk": "0800-0859", "CRSArrTime": '"1035"',
        "CRSElapsedTime": "159.00", "ActualElapsedTime": "", "Flights": "1.00",
        "Distance": "733.00", "DistanceGroup": 3, "FirstDepTime": "",
    }  # fmt: skip
    schedule = read(f"{','.join(cells)},\n{','.join(map(str, cells.values()))},\n").schedule
    (flight,) = schedule.flights
    assert (flight.name, flight.departure, flight.arrival, flight.load) == ("9E4801", 836, 995, 7)
    assert str(schedule.date) == "2024-01-08"


def test_names_stay_text(read):
    names = ["NA", "0005", "9E123", "1e3", "=1+1", "'=x", "XA7", "XA7"]
    text = "flight,std,sta\n" + "".join(f"{n},0{k}:00,11:00\n" for k, n in enumerate(names))
    assert [flight.name for flight in read(text).schedule.flights] == names


def test_columns_are_chosen_by_header_or_number(times, refusal):
    text = "Title\nLent,Ide,Oda\nA1,06:05,08:30\nB2,22:20,00:20\n"
    assert "--column departure=2 --column arrival=3" in refusal(text)
    assert times(text, columns={"departure": "ide", "arrival": "3"}) == DAY
    assert '2 "Ide"' in refusal(text, columns={"departure": "Out", "arrival": "9"})


def test_a_file_without_a_header_loses_no_row(times, refusal):
    text = "%id orig dest dep arr prev\n1 CDG NCE 06:05 08:30 0\n2 NCE LIL 22:20 00:20+1 1\n#\n"
    bare = text.partition("\n")[2]
    assert "no header row" in refusal(bare)
    for each in (text, bare, "% the day's flights\n" + bare):
        assert times(each, columns={"departure": "4", "arrival": "5"}) == DAY


def test_a_column_can_be_set_aside(read):
    (flight,) = read("std,sta,Load\n0605,0830,85%\n", columns={"load": ""}).schedule.flights
    assert (flight.load, flight.extras) == (1, {"Load (2)": "85%"})


@pytest.mark.parametrize(
    ("cells", "options"),
    [
        ("605,830\n2220,20", {}),
        ("605.0,830.0\n2220.0,20.0", {}),
        ("365,510\n1340,1460", {}),
        ("06.05,08.30\n22.20,00.20", {}),
        ("6.083,8.5\n22.333,24.333", {}),
        ("060500,083000\n222000,002000", {}),
        ("21900,30600\n80400,87600", {}),
        ("365,510\n1340,20", {"times": "minutes"}),
        ("1900-01-01 06:05,1900-01-01 08:30\n1900-01-01 22:20,1900-01-01 00:20", {}),
        ("06:05:00,08:30:00\n22:20:00,1900-01-01 00:20:00", {}),
        ("1/0/1900 6:05,1/0/1900 8:30\n1/0/1900 22:20,1/1/1900 0:20", {}),
        ("12/30/1899 6:05,12/30/1899 8:30\n12/30/1899 22:20,12/31/1899 0:20", {}),
    ],
)
def test_the_column_tells_what_bare_numbers_mean(times, cells, options):
    assert times(f"departure,arrival\n{cells}\n", **options) == DAY


@pytest.mark.parametrize("cells", ["6,8\n9,13", "6.5,8.25\n9,13.5", "605,830\n975,1310"])
def test_bare_numbers_that_could_mean_two_things_are_refused(refusal, cells):
    assert "--times minutes" in refusal(f"departure,arrival\n{cells}\n")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Block", ("2:25", "2:00")),
        ("Duration", ("145", "120")),
        ("BLK", ("0225", "0200")),
        ("Block hours", ("2.42", "2")),
        ("Flight time", ("2h 25m", "2h")),
    ],
)
def test_a_duration_stands_for_the_arrival(times, header, cells):
    assert times(f"STD,{header}\n06:05,{cells[0]}\n22:20,{cells[1]}\n") == DAY


def test_the_distance_tells_minutes_from_hhmm(read, times):
    text = "From,To,STD UTC,Block\nJFK,LAX,06:00,{}\n"
    assert times(text.format(615)) == times(text.format(375)) == "06:00/12:15"
    assert "--durations" in read("STD,Block\n06:00,615\n").doubts[0]


def test_codes_that_look_like_dates_are_airports(read):
    assert read("From,To,STD,STA\nMAR1,OUT1,0600,0700\n").schedule.flights[0].origin == "MAR1"


def test_a_stray_number_and_a_lone_pm_are_refused(refusal):
    assert "Row 3" in refusal("std,sta\n06:05,08:30\n9,11:00\n")
    assert "AM and PM" in refusal("std,,sta\n6:05,PM,8:30\n")


def test_an_unclear_duration_is_refused(refusal, times):
    text = "STD,Block\n06:05,2.25\n22:20,2.00\n"
    assert "--durations" in refusal(text)
    assert times(text, durations="hhmm") == DAY


@pytest.mark.parametrize(
    ("header", "cells", "load"),
    [
        ("Workload,Distance", '"1,5",2475', 1.5),
        ("Distance", "99", 1),
        ("Distance", '"2,475"', 24),
        ("Distance (km)", "3983", 24),
        ("Dist NM", "2151", 24),
        ("From,To,Distance", "JFK,LAX,3983", 24),
        ("From,To", "KJFK,KLAX", 24),
        ("Tail", "N1", 1),
        ("Load,Distance", ",2475", 24),
    ],
)
def test_loads(read, header, cells, load):
    assert read(f"STD UTC,STA UTC,{header}\n0600,1200,{cells}\n").schedule.flights[0].load == load


def test_faa_zones(read, refusal):
    text = "Route,STD UTC,STA UTC\n"
    routes = ["LAX-JFK", "ORD-DFW", "DEN-ABQ", "SJU-MIA", "JFK-LHR"]
    flights = read(text + "".join(f"{r},0600,1200\n" for r in routes), zones="faa").schedule.flights
    assert [flight.zone for flight in flights] == ["EW", "CC", "CW", "ET", "EI"]
    assert "QQQ" in refusal(text + "JFK-QQQ,0600,1200", zones="faa")


def test_every_bad_row_is_named_and_the_good_ones_can_be_read(read, refusal):
    text = "Flight,STD,STA,Load\nA,06:05,08:30,4\nB,09:75,13:10,1\nC,09:05,,1\nD,09:05,13:10,-2\n"
    message = refusal(text)
    assert 'Row 3, column "STD" (departure), value "09:75"' in message
    assert 'Row 4, column "STA" (arrival): The time is missing' in message
    assert 'Row 5, column "Load", value "-2"' in message
    reading = read(text, skip_bad_rows=True)
    assert [flight.name for flight in reading.schedule.flights] == ["A"]
    assert "3 bad rows left out" in reading.summary
