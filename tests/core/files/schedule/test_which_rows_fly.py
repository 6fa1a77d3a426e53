import datetime
import shutil
import subprocess

import openpyxl
import pytest

TUESDAY = datetime.date(2025, 3, 4)


def names(reading):
    return " ".join(flight.name for flight in reading.schedule.flights)


def two_rows(header, first, second):
    return f"flight;std utc;sta utc;{header}\nXA1;06:00;08:00;{first}\nXA2;09:00;11:00;{second}\n"


@pytest.mark.parametrize(
    ("header", "flown", "other"),
    [
        ("Frequência", "Segunda Terça", "Sexta Domingo"),
        ("Quando", "segunda-feira e terça-feira", "Qua a Sex"),
        ("Días de la semana", "Lunes a Viernes", "Sábado y Domingo"),
        ("Circule", "Tous les jours sauf lundi", "le jeudi"),
        ("Wann", "Mo bis Mi", "täglich außer Di"),
        ("Dagen", "dinsdag en vrijdag", "zondag"),
        ("Дни", "пн, вт", "ср, чт"),
        ("班期", "周二、周四", "周一"),
        ("Frequency", "Every TUE", "Except TUE/THU"),
        ("Período", "01/março - 31/março", "01/abril - 30/abril"),
        ("Saison", "du 01/03/2025 au 29/03/2025", "du 30/03/2025 au 25/10/2025"),
        ("Vigencia", "1 de marzo a 20 de marzo", "21 de marzo a 30 de abril"),
    ],
)
def test_days_and_periods_are_used_in_any_language(read, header, flown, other):
    assert names(read(two_rows(header, flown, other), date=TUESDAY)) == "XA1"


@pytest.mark.parametrize(
    ("header", "first", "second", "advice"),
    [
        ("Liikennöi", "1010100", "0101011", "--column days=4"),
        ("Liikennöi", "12345", "67", "--column days=4"),
        ("Days in summer", "ti to", "ke pe", "--column days=4"),
        ("Periodo", "Verão", "Inverno", "--column period=4"),
        ("Technical stops", "0", "1", "--column stops=4"),
        ("Huom", "", "+1", "--column arrival_day=4"),
        ("Status", "OK", "Suspended", '"Suspended"'),
        ("Active", "Y", "N", '"N"'),
    ],
)
def test_a_column_that_could_choose_flights_is_warned_of(read, header, first, second, advice):
    (doubt,) = read(two_rows(header, first, second), date=TUESDAY).doubts
    assert header in doubt and advice in doubt


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Gate", "12", "3"),
        ("Seats", "156", "189"),
        ("Aircraft", "737", "320"),
        ("Status", "On time", "Delayed"),
        ("OriginState", "TX", "NY"),
        ("Alternate", "CNX", ""),
        ("Remarks", "not cancelled", ""),
        ("Cancelled", "0.00", "False"),
        ("Stops", "Nonstop", "0"),
    ],
)
def test_harmless_columns_get_no_warning(read, header, first, second):
    reading = read(two_rows(header, first, second), date=TUESDAY, skip_cancelled=True)
    assert (names(reading), reading.doubts) == ("XA1 XA2", ())


def test_days_that_contradict_the_date_are_warned_of(read):
    text = "date,std utc,sta utc,days\n2025-03-04,06:00,08:00,1234567\n2025-03-04,09:00,11:00,{}\n"
    assert "--column days=4" in read(text.format("1.3.5..")).doubts[0]
    assert not read(text.format(".2.4...")).doubts


@pytest.mark.parametrize(
    ("header", "flown", "cancelled"),
    [
        ("CANCELLED", "0.00", "1.00"),
        ("is_canceled", "false", "true"),
        ("CancellationCode", "", "B"),
        ("Annulé", "non", "oui"),
        ("Situação Voo", "REALIZADO", "CANCELADO"),
        ("Status", "Landed", "CNX"),
        ("Remarks", "", "Cancelled, weather"),
        ("Статус", "", "Отменён"),
        ("備考", "", "欠航"),
    ],
)
def test_cancelled_flights_are_warned_of_or_left_out(read, header, flown, cancelled):
    text = two_rows(header, flown, cancelled)
    kept = read(text)
    assert names(kept) == "XA1 XA2" and kept.schedule.flights[1].extras[header] == cancelled
    assert "row 3" in kept.doubts[0] and "--skip-cancelled" in kept.doubts[0]
    skipped = read(text, skip_cancelled=True)
    assert (names(skipped), skipped.doubts) == ("XA1", ())


def test_a_cancelled_flight_needs_no_times_and_may_be_in_a_roster(read, refusal):
    assert names(read("flight,std,sta\nA,06:00,08:00\nB,Cancelled,\n", skip_cancelled=True)) == "A"
    roster = "flight,departure,arrival,load,desk,pinned,Cancelled\nA,06:00,08:00,1,D,,{}\n"
    roster += "B,07:00,08:00,1,D,,yes\n"
    assert names(read(roster.format(""))) == "A B"
    assert names(read(roster.format(""), skip_cancelled=True)) == "A"
    assert "Every flight" in refusal(roster.format("yes"), skip_cancelled=True)


@pytest.mark.parametrize(("header", "none", "one"), [("Stops", "0", "1"), ("Via", "", "DEN")])
def test_a_journey_with_stops_is_not_one_more_flight(read, header, none, one):
    head = f"flight,from,to,std utc,sta utc,{header}\nXA1,BOS,SFO,12:00,20:15,{one}\n"
    legs = f"XA1,BOS,DEN,12:00,16:40,{none}\nXA1,DEN,SFO,17:30,20:15,{none}\n"
    assert [f.origin + f.destination for f in read(head + legs).schedule.flights] == [
        "BOSDEN",
        "DENSFO",
    ]
    assert "stops on the way in row 2" in read(head).doubts[0]


def test_a_leg_listed_for_each_routing_counts_once(read):
    text = "flight,from,to,std,sta,note\nXA1,MUC,VIE,08:50,09:55,a\nXA1,MUC,VIE,08:50,09:55,b\n"
    assert names(read(text)) == "XA1" and "row 3" in read(text).doubts[0]
    saved = "flight,origin,destination,departure,arrival,load,desk,pinned,planning_end,post_load\n"
    assert names(read(saved + 2 * "XA1,MUC,VIE,08:50,09:55,2,A,\n")) == "XA1 XA1"


@pytest.mark.parametrize(
    ("headers", "first", "second"),
    [
        ("DDC,ADC", "0,1", "1,1"),
        ("Dep day,Arr day", "0,+1", "+1,+1"),
        ("Dep day offset,Arr day offset", ",1", "1,0"),
    ],
)
def test_a_later_leg_leaves_on_its_departure_day(times, headers, first, second):
    text = f"std utc,sta utc,{headers}\n20:00,01:00,{first}\n03:00,09:00,{second}\n"
    assert times(text, date=TUESDAY) == "20:00/01:00+1 03:00+1/09:00+1"


def test_a_weekday_in_the_time_says_when_it_flies(times, refusal):
    text = (
        "std utc,sta utc\nTue 07:00PM,Wed 02:30AM\n08:00 (Wed),09:00 (Wed)\nTuesday 06:00,07:00\n"
    )
    assert times(text, date=TUESDAY) == "19:00/02:30+1 06:00/07:00"
    assert "--date" in refusal(text)


def test_p_is_the_previous_day(times):
    text = "from,to,std local,sta local,arrday\nHND,HNL,0030,1230,P\n"
    assert times(text, date=TUESDAY) == "15:30-1/22:30-1"


@pytest.mark.parametrize(
    "text",
    [
        "date,std,sta\n2025-03-04,06:00,08:00\n2025-03-09,25:99,\n",
        "date,std,sta\n2025-03-04,06:00,08:00\n2025-04-31,06:00,08:00\n",
        "std,sta\n2025-03-04 06:00,08:00\n2025-03-09 TBA,08:00\n2025-03-10 06:00,08:00\n",
        "eff,disc,days,std,sta\n01MAR25,29MAR25,2,06:00,08:00\n01APR25,29APR25,??,06:00,08:00\n",
        "eff,disc,days,std,sta\n01MAR25,29MAR25,2,06:00,08:00\n01MAR25,soon,67,06:00,08:00\n",
        "eff,disc,days,std,sta\n01MAR25,29MAR25,2,06:00,08:00\n01APR25,soon,2,06:00,08:00\n",
        "eff,disc,days,std,sta\n01MAR25,29MAR25,2,06:00,08:00\n29APR25,01APR25,2,06:00,08:00\n",
    ],
)
def test_a_bad_row_of_another_date_does_not_block_the_day(times, text):
    assert times(text, date=TUESDAY) == "06:00/08:00"


@pytest.mark.parametrize("row", ["01MAR25,29MAR25,??", "01MAR25,soon,2", "29MAR25,01MAR25,2"])
def test_a_bad_row_that_could_be_of_the_day_does(refusal, row):
    text = f"eff,disc,days,std,sta\n01MAR25,29MAR25,2,06:00,08:00\n{row},06:00,08:00\n"
    assert "Row 3" in refusal(text, date=TUESDAY)


def test_settings_under_the_flights_are_no_flights(read, refusal):
    text = "flight,from,to,std,sta\nXA1,FRA,MUC,06:00,07:00\n\nReport settings\n,Stops,,0,\n"
    assert (names(read(text)), read(text).doubts) == ("XA1", ())
    assert "Row 4" in refusal("flight,from,to,std,sta\nXA1,FRA,MUC,06:00,07:00\n\nXA2,MUC,,,\n")


def workbook(path, rows, hidden=()):
    book = openpyxl.Workbook()
    book.active.append(["Cover"])
    book.active.row_dimensions[2].hidden = True
    sheet = book.create_sheet("Flights")
    for row in rows:
        sheet.append(row)
    for number in hidden:
        sheet.row_dimensions[number].hidden = True
    book.save(path)
    return path


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_hidden_rows_are_read_and_warned_of(read, tmp_path, tmp_path_factory, kind):
    rows = [["flight", "std utc", "sta utc"], *([name, "06:00", "08:00"] for name in "ABC")]
    assert not read(workbook(tmp_path / "shown.xlsx", rows)).doubts
    path = workbook(tmp_path / "day.xlsx", rows, hidden=[3])
    if kind != "xlsx":
        if not (office := shutil.which("soffice")):
            pytest.skip("LibreOffice is needed to write this kind of file")
        profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'soffice').as_uri()}"
        call = [office, profile, "--headless", "--convert-to", kind, path.name]
        subprocess.run(call, cwd=tmp_path, check=True, capture_output=True)
    reading = read(path.with_suffix(f".{kind}"))
    assert names(reading) == "A B C" and "row 3 hidden" in reading.doubts[0]


def test_flight_numbers_that_a_spreadsheet_took_for_powers(read, tmp_path):
    rows = [["flight", "std", "sta"], *([n, "06:00", "08:00"] for n in (6e123, 6e12, "6.00E+45"))]
    assert names(read(workbook(tmp_path / "day.xlsx", rows), carrier="6E")) == "6E123 6E12 6E45"


def test_an_ordinal_sign_in_a_header(read):
    assert names(read("Cód. Empresa;Nº Voo;Partida;Chegada\nXAA;1001;10:00;13:05\n")) == "XAA1001"


def test_air_time_is_not_taken_for_a_duration_but_can_be_chosen(refusal):
    assert "--column duration=" in refusal("CRS_DEP_TIME,AIR_TIME\n0600,131\n")


def test_a_week_is_no_day_unless_it_is_a_saved_plan(refusal, times):
    message = refusal("std,sta\n06:00,08:00\n18:00+6,20:00+6\n")
    assert "156 hours, from row 2 to row 3" in message and "48 hours" in message
    saved = (
        "flight,departure,arrival,load,desk,pinned,planning_end,post_load\n"
        "A,06:00,08:00,1,D,\nB,18:00+6,20:00+6,1,D,\n"
    )
    assert times(saved) == "06:00/08:00 18:00+6/20:00+6"
