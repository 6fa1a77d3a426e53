import datetime

import pytest

MONDAY = datetime.date(2024, 5, 6)
OUT = "JFK22002200-0400  LHR10001000+0100"


def leg(
    number, legs=OUT, period="01APR2426OCT24", days="1234567", rate=" ", later="  ", craft="777"
):
    return f"3 XA {number:>4}0101J{period}{days}{rate}{legs}  {craft}".ljust(192) + later


def ssim(*legs, mode="L", end="\n"):
    records = ["1AIRLINE STANDARD SCHEDULE DATA SET", "0" * 200, f"2{mode}XA", *legs, "5 XA"]
    return "".join(record.ljust(200) + end for record in records)


@pytest.mark.parametrize("end", ["\n", "\r\n", ""])
def test_local_and_utc_modes_give_the_same_flight(times, end):
    assert times(ssim(leg(1), end=end), date=MONDAY) == "02:00+1/09:00+1"
    in_utc = leg(1, "JFK02000200-0400  LHR09000900+0100")
    assert times(ssim(in_utc, mode="U", end=end), date=MONDAY) == "02:00/09:00"


def test_the_aircraft_times_win_over_the_passengers(times):
    text = ssim(leg(1, "JFK21452200-0400  LHR10001020+0100"))
    assert times(text, date=MONDAY) == "02:00+1/09:00+1"


def test_periods_days_and_fortnights(read, refusal):
    text = ssim(
        leg(1, days="1      "),
        leg(2, days=" 234567"),
        leg(3, period="07MAY2426OCT24"),
        leg(4, period="01APR2400XXX00"),
        leg(5, period="22APR2426OCT24", rate="2"),
        leg(6, period="29APR2426OCT24", rate="2"),
    )
    flights = read(text, date=MONDAY).schedule.flights
    assert [flight.name for flight in flights] == ["XA1", "XA4", "XA5"]
    assert flights[0].extras["Aircraft"] == "777"
    assert "2024-04-01 to 2024-10-26" in refusal(text)


@pytest.mark.parametrize(
    ("legs", "later", "expected"),
    [
        ("LAX22302230-0700  SYD06400640+1000", "02", "05:30+1/20:40+1"),
        ("AKL00300030+1200  HNL11001100-1000", "0A", "12:30-1/21:00-1"),
        ("SIN08000800+0800  SYD18001800+1000", "11", "00:00/08:00"),
    ],
)
def test_date_variation(times, legs, later, expected):
    assert times(ssim(leg(1, legs, later=later)), date=MONDAY) == expected


def test_buses_and_code_shares_need_no_dispatcher(read):
    text = ssim(leg(1), leg(2, craft="BUS"), leg(3), "4 XA    30101J              AB050JFKLHRZZ 9")
    schedule = read(text, date=MONDAY).schedule
    assert [flight.name for flight in schedule.flights] == ["XA1"]
    assert "2 leg records" in schedule.notes[0]


def test_a_code_share_is_known_by_its_disclosure_too(read):
    marked = [leg(n)[:148] + mark + leg(n)[149:] for n, mark in enumerate("LZ ", 1)]
    assert [flight.name for flight in read(ssim(*marked), date=MONDAY).schedule.flights] == ["XA3"]


def test_faults_name_their_line(read, refusal):
    assert "Row 5" in refusal(ssim(leg(1), leg(2, OUT.replace("2200", "2275"))), date=MONDAY)
    assert "time mode" in refusal(ssim(leg(1), mode=" "), date=MONDAY)
    assert "cut short" in read(ssim(leg(1))[:-201], date=MONDAY).doubts[0]


@pytest.mark.parametrize("service", "UV")
def test_surface_service_types_need_no_dispatcher(read, service):
    text = ssim(leg(1), leg(2, craft="ICE").replace("0101J", f"0101{service}"))
    assert [flight.name for flight in read(text, date=MONDAY).schedule.flights] == ["XA1"]


def test_an_open_period_ends_with_the_carriers_validity(read, refusal):
    text = ssim(leg(1, period="00XXX0000XXX00", days="1      "))
    text = text.replace("2LXA".ljust(28), "2LXA".ljust(14) + "01MAY2414MAY24")
    assert read(text, date=MONDAY).dates == (MONDAY, datetime.date(2024, 5, 13))
    assert "2024-05-14" in refusal(text, date=datetime.date(2024, 5, 20))


def disclosed(number, mark, owner=""):
    return f"{leg(number)[:128]}{owner:20}{mark}{leg(number)[149:]}"


LEASED = ssim(
    leg(1),
    disclosed(2, "S", "XB"),
    disclosed(3, "X"),
    "4 XA    30101J              AB127JFKLHR/EXAMPLE EXPRESS",
    disclosed(4, "S", "XA"),
)


def test_legs_that_another_carrier_flies_are_left_out_with_a_note(read):
    schedule = read(LEASED, date=MONDAY).schedule
    assert [flight.name for flight in schedule.flights] == ["XA1", "XA4"]
    assert "flown by other carriers: EXAMPLE EXPRESS and XB" in " ".join(schedule.notes)


def test_other_carriers_legs_can_be_kept_or_chosen(read, refusal):
    assert len(read(LEASED, date=MONDAY, columns={"other_operator": ""}).schedule.flights) == 4
    theirs = read(LEASED, date=MONDAY, columns={"carrier": "Disclosed operator"}, carrier="XB")
    assert [flight.name for flight in theirs.schedule.flights] == ["XA2"]
    assert "--column other_operator=" in refusal(ssim(disclosed(2, "S", "XB")), date=MONDAY)


@pytest.mark.parametrize(
    ("legs", "later", "expected"),
    [
        ("JFK22002200-0400  BOS24002400-0400", "00", "02:00+1/04:00+1"),
        ("JFK22002200-0400  BOS24002400-0400", "01", "02:00+1/04:00+1"),
        ("LAX17001700-0700  HND24002400+0900", "01", "00:00+1/15:00+1"),
        ("LAX17001700-0700  HND24002400+0900", "  ", "00:00+1/15:00+1"),
        ("AKL13001300+1200  HNL24002400-1000", "0A", "01:00/10:00"),
    ],
)
def test_an_arrival_at_2400_is_on_its_own_day(times, legs, later, expected):
    assert times(ssim(leg(1, legs, later=later)), date=MONDAY) == expected
