"""A user's script, written for release 2.0. Later releases must run it unchanged."""

import sys
from pathlib import Path

import flightdesk
from flightdesk import Desk, Flight

folder = Path(sys.argv[1])
flights = [
    Flight("A", 360, 599, 6, origin="ORD", destination="DEN"),
    Flight("B", 420, 899, 4, origin="DEN", destination="ORD"),
    Flight("C", 660, 779, 6, origin="ORD", destination="DEN"),
]
early = Desk("Early", opens=360, closes=840, dispatcher="AB", hands_to="Late")
desks = [early, Desk("Mid", opens=400, closes=840), Desk("Late", opens=840, closes=1320)]
roster = flightdesk.solve(flights, desks, briefing=0, max_inherited=3)
print(roster.busiest, roster.optimal, roster.project.desk_names)
print([(h.flight.name, h.minute, h.from_desk, h.to_desk) for h in roster.handovers])
print(next((desk.opens, desk.closes, desk.dispatcher, desk.airports) for desk in roster.desks))

tended = flightdesk.replan(roster, "10:00", delay={"A": 200}, open="Relief", alert=6)
print(tended.busiest, [(entry.minute, entry.kind, entry.flight) for entry in tended.project.log])

staff = flightdesk.staff(flights, max_load=6, lengths=[8, 10], starts="06:00")
print(staff.hours, staff.hours_bound, staff.people, staff.optimal)
flightdesk.write_desks(folder / "desks.csv", staff)
print(flightdesk.solve(flights, folder / "desks.csv", objective="airports", slack=0).busiest)

office = flightdesk.solve(flights[:1], 1, workload=[("", 10, 2), ("origin = ORD", "+5")])
print(office.busiest, office.desks[0].releases_an_hour, office.desks[0].most_airborne)

plain = flightdesk.solve(flights, 2, objective="balanced")
again = flightdesk.solve(flights, like=plain)
print(again.recurring, again.kept)

rows = [f"X{n},2024-05-0{day},{n}:00,{n + 2}:00,5" for day in (6, 7) for n in (8, 9)]
(folder / "days.csv").write_text("\n".join(["flight,date,departure_utc,arrival_utc,load", *rows]))
week = flightdesk.week(folder / "days.csv", 2, days=2, date="2024-05-06")
print([(str(date), its.busiest) for date, its in week.rosters.items()], len(week.failures))
flightdesk.write(folder / "week.xlsx", week)
