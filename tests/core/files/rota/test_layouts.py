"""One rota, written in each layout, reads as the same duties; doubt is never passed over."""

import datetime

import openpyxl
import pytest

from flightdesk.files.rota.meanings import understand
from flightdesk.files.rota.reader import SeveralRotas, paste_sheet, read_sheet
from flightdesk.files.rota.sheet import Hints, UnknownDates
from flightdesk.model.errors import InputError
from flightdesk.model.turn_table import Turn, TurnDesk

TURNS = tuple(
    Turn(name, opens * 60, (opens + 8) * 60, (TurnDesk(f"{name} 1"), TurnDesk(f"{name} 2")))
    for name, opens in (("E", 6), ("L", 14), ("N", 22))
)
MONDAY = datetime.date(2025, 6, 30)
LINES = {"P01": "EEL--NN", "P02": "LL-EEE-", "P03": "N--LLLE"}
HOURS = {"E": ("06:00", "14:00"), "L": ("14:00", "22:00"), "N": ("22:00", "06:00"), "-": ("", "")}
DATES = [MONDAY + datetime.timedelta(day) for day in range(7)]


def read(text, first=None, people=tuple(LINES), **answers):
    sheet = paste_sheet(text, Hints(people or (), "ELN", first))
    return understand(sheet, TURNS, people, **answers)


def lines_of(reading):
    assert not reading.questions
    assert {date for days in reading.duties.values() for date in days if days[date]} <= set(DATES)
    return {
        name: "".join("".join(d.turn for d in days.get(date, ())) or "-" for date in DATES)
        for name, days in reading.duties.items()
    }


def across(*headers, cell=lambda code: code, above="", below=""):
    rows = [f"{name},{','.join(map(cell, line))},40" for name, line in LINES.items()]
    return "\n".join([above, *headers, *rows, below])


def days(form, corner="Name"):
    return ",".join([corner, *(form.format(date) for date in DATES), "Hours"])


def people_on(day, turn):
    return " / ".join(name for name, line in LINES.items() if line[day] == turn)


def listed(header, form):
    return "\n".join(
        [header]
        + [
            form.format(name=name, date=date, turn=turn, hours=HOURS[turn])
            for name, line in LINES.items()
            for date, turn in zip(DATES, line, strict=True)
            if turn != "-"
        ]
    )


SHEETS = {
    "dates": across(days("{}")),
    "month first": across(days("{:%m/%d/%Y}")),
    "day first": across(days("{:%d.%m.%Y}")),
    "no year": across(days("{:%a %d %b}"), above="Dispatch rota 2025"),
    "numbers": across(days("{0.day}"), above="Dispatch,,,June - July 2025"),
    "weekdays over numbers": across(days("{:%a}", ""), days("{0.day}"), above="From 30 June 2025"),
    "weekdays": across(days("{:%A}"), above="Week commencing 2025-06-30\nPrinted 2025-06-23"),
    "week ending": across(days("{:%a}"), above="Week ending 6 July 2025"),
    "a role before the name": "Week of 2025-06-30\nRole,"
    + across(days("{:%A}")).strip().replace("\nP", "\nDispatcher,P"),
    "hours": across(days("{}"), cell=lambda code: "-".join(HOURS[code])),
    "starts": across(days("{}"), cell={"E": "6AM", "L": "1400", "N": "22:00", "-": "OFF"}.get),
    "sub-columns": across(
        days("{},"), "," + "Start,End," * 7, cell=lambda code: ",".join(HOURS[code])
    ),
    "legend and totals": across(
        days("{}"),
        cell={"E": "F", "L": "S", "N": "Z", "-": "X"}.get,
        below="Total,3,2,1,2,2,3,2\nE,1,1,0,1,1,1,1\n\n,F,Early,06:00,14:00\nS = 14:00-22:00\n"
        "Z,22:00-06:00\nX,Day off",
    ),
    "posts across": "Date,Day,E,L,N,Notes\n"
    + "\n".join(
        f"{date},{date:%a},{','.join(people_on(day, turn) for turn in 'ELN')},audit"
        for day, date in enumerate(DATES)
    ),
    "the date among the posts": "Week,E,Date,L,N\n"
    + "\n".join(
        f"27,{people_on(day, 'E')},{date},{people_on(day, 'L')},{people_on(day, 'N')}"
        for day, date in enumerate(DATES)
    ),
    "posts down": days("{}", "")
    + "".join(f"\n{turn},{','.join(people_on(d, turn) for d in range(7))}" for turn in "ELN"),
    "people across": "Date,P01,P02,P03\n"
    + "\n".join(f"{d},{','.join(c)}" for d, *c in zip(DATES, *LINES.values(), strict=True)),
    "shifts": listed("Employee,Date,Shift", "{name},{date:%d/%m/%Y},{turn}"),
    "shifts by hours": listed("Name,Start,End", "{name},{date} {hours[0]},{hours[1]}"),
}


@pytest.mark.parametrize("layout", SHEETS)
def test_each_layout_gives_the_same_rota(layout):
    assert lines_of(read(SHEETS[layout])) == LINES


@pytest.mark.parametrize("layout", SHEETS)
def test_and_so_it_does_where_nobody_is_known_yet(layout):
    assert lines_of(read(SHEETS[layout], people=None)) == LINES


def test_weeks_follow_each_other_down_the_page():
    text = "Week of 23 June 2025\n" + "\n".join(
        [days("{:%a}"), "P01,-,-,-,-,-,-,-", across(days("{:%a}"))]
    )
    assert lines_of(read(text)) == LINES


@pytest.mark.parametrize(
    ("title", "days"),
    [
        ("January 2026", "30 Dec,31 Dec,1 Jan"),
        ("December - January 2026", "30,31,1,2,3"),
        ("Dec 2025 - Jan 2026", "30,31,1,2,3"),
    ],
)
def test_a_sheet_may_begin_in_the_year_before_its_title(title, days):
    sheet = paste_sheet(f"{title}\nName,{days}\nP01,E,E,E", Hints())
    assert sheet.stretch.first == datetime.date(2025, 12, 30)


def test_nobody_is_taken_for_a_title_a_header_or_a_legend():
    rows = ["Ann,E,06:00,,,,,", "May,06:00,,,,,,", "Bob,1,2,3,4,5,6,7", "E,E,L,,,,,", "Cy,N,,,,,,"]
    sheet = paste_sheet("\n".join([days("{}"), *rows]), Hints())
    assert (sheet.names, sorted(sheet.dates)) == (["Ann", "May", "Bob", "E", "Cy"], DATES)


def test_a_months_page_is_one_persons():
    text = "P02,July 2025\nMon,Tue,Wed,Thu,Fri,Sat,Sun\n,1,2,3,4,5,6\n,L,,E,E,E,\n7,8,9,10,11,12,13"
    assert lines_of(read(text)) == {"P02": "-L-EEE-"}


def test_a_sheet_without_dates_asks_for_the_first():
    text = across(days("{:%a}"))
    with pytest.raises(UnknownDates, match="which date 'Mon' is"):
        read(text)
    with pytest.raises(UnknownDates, match="2025-07-01 is a Tuesday"):
        read(text, DATES[1])
    reading = read(text, MONDAY)
    assert lines_of(reading) == LINES
    assert "taken as 2025-06-30" in reading.sheet.remarks[0]


def test_unknown_codes_and_names_are_asked_about_once():
    text = f"{days('{}')}\nP01,X,X,AL,E,8,-,-\nPO2,E,E,-,-,-,-,-\nGuest,E,-,-,-,-,-,-"
    asked = {(q.about, q.text, q.times) for q in read(text).questions}
    assert asked == {
        *(("code", "X", 2), ("code", "AL", 1), ("code", "8", 1)),
        *(("name", "PO2", 7), ("name", "Guest", 7)),
    }
    reading = read(
        text, codes={"x": "off", "al": "leave", "8": "L"}, names={"PO2": "p02", "Guest": "skip"}
    )
    assert lines_of(reading) == {"P01": "---EL--", "P02": "EE-----"}
    assert reading.leave == {"P01": {DATES[2]}}


def test_a_legend_that_contradicts_a_turns_name_is_a_question():
    (question,) = read(across(days("{}"), below="L = Leave")).questions
    assert (question.text, question.legend) == ("L", "Leave")


def test_a_turn_with_other_hours_is_a_question():
    text = "Name,Date,Shift,Start,End\nP01,2025-06-30,E,06:00,14:00\nP01,2025-07-01,E,06:00,18:00"
    assert [question.text for question in read(text).questions] == ["E 06:00-18:00"]


def test_two_shifts_on_a_day_are_both_kept():
    reading = read(f"{days('{}')}\nP01,E+N,E 2,,,,,\nP01,,L,,,,,")
    assert lines_of(reading) == {"P01": "ENEL-----"}
    assert reading.duties["P01"][DATES[1]][0].desk == "E 2"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (across(days("{}").replace("2025-07-02", "2025-07-32")), "'2025-07-32' above a column"),
        (across(days("{}").replace("2025-07-06", "2025-13-06")), "'2025-13-06' above a column"),
        (across(days("{}").replace("2025-07-02", "2025-07-01")), "2025-07-01 twice"),
        (across(days("{:%a}", ""), days("{0.day}"), above="June 2024"), "which is a Sunday"),
        (across(days("{}"), below=",E,E,L,,,,"), "row 6, but no name"),
        (SHEETS["posts across"].replace("2025-07-03", "2025-07-33"), "Row 5 has"),
        (SHEETS["shifts"].replace("01/07/2025", "41/07/2025"), "Row 3: '41/07/2025' is not a date"),
        ("Name,Shift,Start date,End date\nP01,N,2025-07-01,2025-07-02", "one night or two"),
        ("desk,opens,closes\nE,06:00,14:00", "No rota was found"),
    ],
)
def test_what_cannot_be_placed_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_workbook_with_real_dates_merged_cells_and_a_legend_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Key"
    book.active.append(["F", datetime.time(6), datetime.time(14)])
    sheet = book.create_sheet("July")
    sheet.append(["Dispatch"])
    sheet.append(["Team", "Name", *DATES])
    for name, line in LINES.items():
        sheet.append(["Blue", name, *line.replace("E", "F")])
    sheet.merge_cells("A3:A5")
    book.save(path := tmp_path / "rota.xlsx")
    assert lines_of(understand(read_sheet(path, Hints(LINES)), TURNS, LINES)) == LINES

    book.copy_worksheet(sheet).title = "Draft"
    book.save(path)
    with pytest.raises(SeveralRotas, match="'July' and 'Draft' both have P01"):
        read_sheet(path, Hints(LINES))
    assert read_sheet(path, Hints(LINES, sheet="draft")).names == list(LINES)
