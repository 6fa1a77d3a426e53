"""A user's script, written for release 3.0. Later releases must run it unchanged."""

import sys
from pathlib import Path

import flightdesk
from flightdesk.events import Diversion, GroundStop, Lift, Note, StayOn

folder = Path(sys.argv[1])
MONDAY = "2024-05-06"


def file(name, *lines):
    (folder / name).write_text("\n".join(lines) + "\n")
    return folder / name


def holders(week, flight, day):
    desks = {shift.id: shift.desk for shift in week.shifts}
    held = (h for h in week.holdings if (h.flight, h.departure.day) == (flight, day))
    return [f"{desks[h.shift]} {h.since:%H:%M}-{h.until:%H:%M}" for h in held]


FLIGHTS = (
    "XA1,JFK,BOS,07:00,08:00,4",
    "XA2,JFK,ORD,07:30,10:00,6",
    "XA3,ORD,DEN,12:00,14:30,5",
    "XA4,DEN,JFK,21:00,00:30,3",
)
schedule = file(
    "may.csv",
    "date,flight,origin,destination,departure_utc,arrival_utc,load",
    *(f"2024-05-{day:02},{flight}" for day in range(6, 13) for flight in FLIGHTS),
)
turns = file(
    "turns.csv",
    "desk,opens,closes",
    "Early,06:00,14:00",
    "Late,14:00,22:00",
    "Night,22:00,06:00",
)

week = flightdesk.week(schedule, turns, days=2, office_zone="UTC")
print(week.busiest, week.lower_bound, holders(week, "XA4", 6))

designed = flightdesk.design_turns(schedule, turns=2, max_load=10, lengths=[8], office_zone="UTC")
print(designed.hours, designed.hours_bound, designed.optimal, len(designed.turns))
designed.write_desks(folder / "designed.csv")
trials = flightdesk.try_turns(schedule, folder / "designed.csv", max_load=10, office_zone="UTC")
print([trial.verdict for trial in trials if not trial.as_flown])

rota = flightdesk.rota(
    file("day.csv", "desk,opens,closes", "Day,08:00,16:00"),
    file("two.csv", "name", "P01", "P02"),
    file(
        "wishes.csv",
        "name,date,until,wish,turn,weight",
        "P01,2024-05-06,,want,,2",
        "P01,2024-05-07,2024-05-08,leave,,",
        "P02,2024-05-07,,avoid,,3",
        "P02,2024-05-08,,leave,,",
    ),
    date=MONDAY,
    days=3,
)
print(rota.status, rota.cost, rota.lower_bound, rota.wishes_missed)
print([(p["name"], [s["date"] for s in p["shifts"]]) for p in rota.people], rota.open[0]["date"])

with flightdesk.Office(folder / "hub.flightoffice", create=True) as office:
    office.week(schedule, turns, date=MONDAY, days=2, office_zone="UTC")
    office.load_people(file("people.csv", "name", "P01", "P02", "P03", "P04"))
    sheet = ("name,2024-05-06,2024-05-07", "P01,Early,Early", "P02,Late,Late", "P03,Night,Night")
    office.bring_rota(file("rota.csv", *sheet))
    print(office.rota(MONDAY, 2)["cost"])
    office.sick_call("P01", "2024-05-07", cover=1)
    print([s.dispatcher for s in office.check("2024-05-07").shifts if s.date.day == 7])

    office.replan("2024-05-06T11:00Z", delay={"XA3": 60})
    print(holders(office.check(MONDAY), "XA3", 6))
    print([slip["dispatcher"] for slip in office.briefing("2024-05-06T11:00Z")["slips"]])
    office.tell(now="2024-05-06T11:00Z")
    print(office.briefing("2024-05-06T11:00Z")["slips"])

    office.replan("2024-05-06T20:00Z", events=[GroundStop("DEN", "", "22:30"), Note("Hail")])
    print(holders(office.check(MONDAY), "XA4", 6))
    office.replan("2024-05-06T20:30Z", events=[Lift("DEN"), StayOn("P02", 30)])
    office.replan("2024-05-06T21:20Z", messages="MVT\nXA4/06.N504XA.DEN\nAD2105/2120 EA0045 JFK")
    print(holders(office.check(MONDAY), "XA4", 6))
    office.replan("2024-05-06T23:00Z", events=[Diversion("XA4", "PIT", "00:10")])
    print(holders(office.check(MONDAY), "XA4", 6))
    office.undo()
    print(holders(office.check(MONDAY), "XA4", 6))

    office.publish(
        feed=folder / "feed.csv", columns=["number", "dispatcher"], now=f"{MONDAY}T23:00Z"
    )
    print((folder / "feed.csv").read_text("utf-8-sig").splitlines()[:3])
    print([held["dispatcher"] for held in office.who_had("XA3", MONDAY, at="14:10")["at"]])
    total = office.report(MONDAY, out=folder / "report.xlsx")["total"]
    print(total["duty_hours"], total["overtime_hours"], total["releases"], total["handed_over"])
