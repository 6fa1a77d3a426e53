import io
import zipfile

import pytest
import xlsxwriter

FLIGHTS = [["Flight", "From", "To", "STD", "STA"], ["XA1", "OSL", "BGO", "06:00", "07:00"]]


def workbook(*stray, **sheets):
    """`stray` are a sheet, a cell and its value; None only formats the cell."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for place, row in enumerate(rows):
                sheet.write_row(place, 0, row)
        for name, cell, value in stray:
            book.get_worksheet_by_name(name).write(cell, value, book.add_format({"bold": True}))
    return data.getvalue()


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ('<legs day="1">\n <leg from="OSL" to="BGO"/>\n</legs>', "XML"),
        ('[["XA1", "06:00", "07:00"]]', "JSON"),
        ("BEGIN:VCALENDAR\nVERSION:2.0\n", "calendar"),
        ("UNB+IATA:1+XA+XB'", "EDIFACT"),
        ("QU OSLXXXA\nSSM\nUTC\nNEW\nXA1\n01MAY25 31MAY25 1234567\n", "telex"),
        ("Hello\nthere\n", "plain text"),
        ("Flight,Destination,Time\nXA1,BGO,06:00\n", "one time"),
        ("Flight,To,Scheduled,Estimated\nXA1,BGO,06:00,06:20\n", "one time"),
        ("Flight,From,To,STD\nXA1,OSL,BGO,0600\n", "one time"),
        ("Flight,Airport,STA,STD\nXA1,BGO,06:00,\nXA2,BGO,,06:40\n", "one time"),
        ("Airline,From,To,Seats\nXA,OSL,BGO,90\n", "routes"),
        ("desk,opens,closes\nEarly,06:00,14:00\n", "desks or staff"),
        ("callsign,time,lat,lon\nXA1,06:00,60.1,11.1\n", "positions"),
    ],
)
def test_a_refusal_says_what_the_file_seems_to_be(refusal, text, kind):
    assert kind in refusal(text)


def test_a_word_document_is_named(refusal):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        archive.writestr("word/document.xml", "<document/>")
    assert "Word" in refusal(data.getvalue())


UNKNOWN = [["Lento", "Kenttä", "Kohde", "Alkaa", "Päättyy"], *FLIGHTS[1:] * 2]


def test_the_refusal_is_about_the_sheet_most_like_a_schedule(refusal):
    prices = [["Flight", "From", "To", "Price"], *[["XA1", "OSL", "BGO", 90]] * 50]
    message = refusal(workbook(Prices=prices, Legs=UNKNOWN))
    assert 'The sheet "Legs" was read; choose another with --sheet: "Prices"' in message
    assert "--column departure=4 --column arrival=5" in message


def test_a_sheet_of_shifts_is_not_taken_for_the_flights_in_silence(read):
    shifts = [["Name", "Start", "End"], ["Early", "06:00", "14:00"]]
    assert '"Legs" too' in read(workbook(Shifts=shifts, Legs=UNKNOWN)).doubts[0]


def test_a_far_cell_that_is_only_formatted_is_no_obstacle(read):
    reading = read(workbook(("Day", "XFD1048576", None), Day=FLIGHTS))
    assert (len(reading.schedule.flights), reading.doubts) == (1, ())


def test_a_far_value_stops_only_its_own_sheet(read, refusal):
    data = workbook(("Notes", "ZZ900000", "x"), Day=FLIGHTS, Notes=[["Hello"]])
    assert "ZZ900000" in read(data).doubts[0]
    assert read(data, sheet="Day").doubts == ()
    assert "ZZ900000" in refusal(data, sheet="Notes")


@pytest.mark.parametrize("value", ["x", 12])
def test_a_value_outside_the_table_is_no_flight(read, value):
    reading = read(workbook(("Day", "M400", value), Day=FLIGHTS))
    assert len(reading.schedule.flights) == 1
    assert "row 400" in reading.doubts[0]


def test_a_list_of_turns_that_reads_as_flights_gets_a_warning(read):
    assert "list of desks or staff" in read("Shift,Start,End\nEarly,06:00,14:00\n").doubts[0]
