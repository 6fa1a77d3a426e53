"""Movement messages, from their text to the office's file."""

import itertools
import json
import os
import random

import pytest

import flightdesk
from flightdesk.cli.main import main
from flightdesk.files.messages import Folder, read_messages
from flightdesk.live import messages
from flightdesk.live.messages import parse_message, split_messages
from flightdesk.live.news import News
from flightdesk.model.errors import InputError
from flightdesk.office import inbox
from flightdesk.office.changes import apply, between
from flightdesk.office.tending import with_news
from tests.live_office import at, moment, write_schedule

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
NOW = "10 14:30"
LEFT = "MVT\nXA014/10.N514XA.JFK\nAD1412/1431 EA1735 LGB\nDL93/0012\nPX150\nSI EA1200 WAS WRONG"
LATE = "MVT\nXA14/10.N514XA.JFK\nED101500"
LANDED = "MVT\nXA14/10.N514XA.LGB\nAA1741/1748"
DIVERTED = "DIV\nXA14/10.N514XA.LGB\nEA1720 ONT\nDR71"
CANCELLED = "ASM\nUTC\n10MAR00001E001/REF\nCNL\nXA18/10MAR08"
EXAMPLES = (
    *(LEFT, LATE, LANDED, DIVERTED, CANCELLED),
    "QU JFKOOXA\n.HDQOOXA 101420\nCOR\nMVT\nXA13/10.N513XA.JFK\nAD1305 RR1320",
    "MVT\nXA13/10.N513XA.JFK\nFR1410/1420",
    "ASM\nUTC\nNEW\nXA900/10MAR08\nJ 320 Y150\nJFK101500 BOS101610\nBOS1700 JFK1810",
    "ASM\nUTC\nTIM\nXA19/10MAR08\nJFK102000 DEN102300\n//\nFLT\nXA21/10MAR08 XA921/10MAR08",
    "ASM\nUTC\nRRT\nXA20/10MAR\nJFK2000 SFO0100\n//\nRIN\nXA18/10",
)


def send(day, *texts, now=NOW):
    day.tell(now, messages="\n\n".join(texts))
    return [waiting.reason for waiting in day.timeline.waiting.values()]


def taken(timeline, *texts):
    """In memory, through the door."""
    after, receipt = with_news(timeline, at(NOW), News(messages=texts))
    return apply(timeline, between(timeline, after, "news", "", at(NOW))), receipt


def stamped(time, text):
    return f"QU JFKOOXA\n.HDQOOXA 10{time}\n{text}"


def test_a_departure_is_actual_and_its_arrival_an_estimate(day):
    assert not send(day, LEFT)
    leg = day.leg("XA14")
    assert leg.times == (at("10 14:12"), at("10 17:40"))
    assert (leg.progress.departed, leg.progress.arrived) == (at("10 14:12"), None)
    assert leg.holdings[-1].until == at("10 17:41")
    assert day.leg("XA14", 11).expected is None


def test_the_order_of_messages_and_their_copies_do_not_matter(day):
    timeline, outcomes = day.timeline, set()
    landed = LANDED.replace("LGB", "ONT")
    for order in itertools.permutations((LATE, LEFT, DIVERTED, landed)):
        after = timeline
        for text in order:
            after, _ = taken(after, text)
        leg = after.legs["2008-03-10/XA14/JFK"]
        outcomes.add((leg.times, leg.destination, len(after.waiting)))
    assert outcomes == {((at("10 14:12"), at("10 17:48")), "ONT", 0)}
    again, receipt = taken(after, *order)
    assert (again, receipt.repeated) == (after, 4)


def test_a_copy_of_an_old_estimate_does_not_bring_it_back(day):
    send(day, LATE, LATE.replace("1500", "1530"))
    send(day, LATE)
    assert day.leg("XA14").times[0] == at("10 15:30")


def test_the_time_of_sending_puts_messages_in_order(day):
    send(day, stamped("1420", LATE.replace("1500", "1530")), stamped("1410", LATE))
    assert day.leg("XA14").times[0] == at("10 15:30")
    back = CANCELLED.replace("CNL", "RIN")
    send(day, stamped("1400", CANCELLED), stamped("1405", back))
    assert day.leg("XA18").holdings
    send(day, stamped("1425", CANCELLED))
    assert day.leg("XA18").cancelled


def test_only_a_correction_changes_an_actual_time(day, tmp_path):
    send(day, LEFT, LANDED, now="10 18:00")
    revised = write_schedule(tmp_path / "revised.csv")
    revised.write_text(revised.read_text().replace("2008-03-10T17:00Z\n", "2008-03-10T19:00Z\n"))
    day.tell("10 18:00", revised=revised)
    with pytest.raises(InputError, match="XA14 is known to have arrived at 17:48"):
        day.tell("10 18:00", delay={"XA14": 200})
    assert day.leg("XA14").times[1] == at("10 17:48")
    send(day, "COR\n" + LANDED.replace("1748", "1745"), now="10 18:00")
    assert day.leg("XA14").times[1] == at("10 17:45")


def test_the_station_tells_the_legs_of_one_flight_apart(day):
    assert not send(day, "MVT\nXA20/10.N1XA.LGB\nED110040", "MVT\nXA20/10.N1XA.LGB\nEA2320")
    assert day.leg("XA20").times == (at("10 20:00"), at("10 23:25"))
    assert day.leg("XA20", 11, "LGB").times == (at("11 00:40"), at("11 02:00"))


def test_a_flight_that_came_back_leaves_again(day):
    to_ramp = "MVT\nXA14/10.N1XA.JFK\nAD1402 RR1415"
    send(day, to_ramp, "MVT\nXA14/10.N1XA.JFK\nAD1402")
    assert day.leg("XA14").times[0] == at("10 14:45")
    send(day, "MVT\nXA13/10.N1XA.JFK\nAD1300/1310", "MVT\nXA13/10.N1XA.JFK\nFR1410/1420")
    assert (day.leg("XA13").destination, day.leg("XA13").times[1]) == ("JFK", at("10 14:20"))
    assert not send(day, "MVT\nXA13/10.N1XA.JFK\nAD1500/1510 EA1800 DEN", now="10 15:15")
    leg = day.leg("XA13")
    assert (leg.destination, leg.holdings[-1].until) == ("DEN", at("10 18:06"))


def test_schedule_changes(day):
    assert not send(day, *EXAMPLES[7:], "MVT\nXA21/10.N1XA.JFK\nED102130")
    ferry = day.leg("XA900")
    assert ferry.holdings[0].since == at(NOW)
    assert day.leg("XA900", origin="BOS").holdings[-1].until == at("10 18:11")
    assert day.leg("XA19").holdings[0].since == at("10 18:00")
    assert (day.leg("XA21").name, day.leg("XA21").times[0]) == ("XA921", at("10 21:30"))
    assert day.leg("XA20").destination == "SFO"
    assert day.leg("XA20", 11, "LGB").cancelled


def test_a_new_flight_of_tomorrow_gets_a_desk(day):
    send(day, "ASM\nUTC\nNEW\nXA900/11MAR08\nJFK111700 BOS111810")
    assert day.leg("XA900", 11).holdings[0].shift.startswith("2008-03-11/a")


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("Dear all, cake at three", "no MVT, DIV or ASM"),
        ("MVT\nXA15/10.N1XA.JFK\nED109999", "'ED109999' has no time"),
        ("MVT\nXA999/10.N1XA.JFK\nED101600", "no flight XA999 on Mon 10 Mar"),
        ("MVT\nXB15/10.N1XA.JFK\nED101600", "no flight XB15"),
        ("MVT\nXA15/10.N1XA.BOS\nED101600", "does not fit BOS"),
        ("MVT\nXA15/10.N1XA.JFK\nED201600", "too far from the schedule"),
        ("ASM\nLT\nCNL\nXA15/10MAR08", "local"),
        ("ASM\nUTC\nCNL\nXA15/10MAR09", "too far from"),
        ("ASM\nUTC\nCNL\nXA14/10MAR08", "has left JFK"),
        ("MVT\n" + "X" * 10_000, "longer than 4,000"),
    ],
)
def test_a_bad_message_waits_once_and_blocks_no_other(day, text, reason):
    (said,) = send(day, LEFT, text, text, CANCELLED)
    assert reason in said
    assert day.leg("XA18").cancelled


def test_one_that_waits_is_taken_once_its_flight_is_known(day):
    assert send(day, "MVT\nXA900/10.N1XA.JFK\nED101520")
    assert not send(day, EXAMPLES[7])
    assert day.leg("XA900").times[0] == at("10 15:20")


def test_the_list_has_a_limit_and_can_be_emptied(day, monkeypatch):
    monkeypatch.setattr(inbox, "MOST_WAITING", 3)
    with pytest.warns(UserWarning, match="holds 3, so 2 more are gone"):
        send(day, *(f"nonsense {number}" for number in range(5)))
    with flightdesk.Office(day.path) as office:
        office.dismiss(office.waiting_messages()[:2])
        assert len(office.waiting_messages()) == 1


def test_the_command_line_names_what_waits(day, tmp_path, capsys):
    (file := tmp_path / "news.txt").write_text(f"{LEFT}\n\nMVT\nXA999/10.N1XA.JFK\nED101600")
    words = ["replan", str(day.path), "--now", moment(NOW), "--out", str(day.path)]
    assert main([*words, "--messages", str(file)]) == 0
    assert "1 message taken and 1 waiting." in capsys.readouterr().out
    main([*words, "--json"])
    assert "XA999" in json.loads(capsys.readouterr().out)["messages"]["waiting"][0]["text"]
    main([*words, "--dismiss-waiting"])
    assert not day.timeline.waiting


@pytest.mark.parametrize(
    "joint", ["\n", "\r\n\r\n", "\nNNNN\n", "=\n", "\x03\x01QU JFKOOXA\r\r\n.HDQOOXA\r\r\n\x02"]
)
def test_messages_are_told_apart_however_they_are_joined(joint):
    plain = [parse_message(text) for text in (LEFT, LATE, CANCELLED)]
    texts = split_messages(joint.join((LEFT, LATE.lower(), CANCELLED)))
    assert list(map(parse_message, texts)) == plain


def test_too_many_messages_are_refused(monkeypatch, tmp_path):
    monkeypatch.setattr(messages, "MOST_MESSAGES", 10)
    with pytest.raises(InputError, match="At most 10 messages"):
        split_messages("MVT\n" * 12)
    (file := tmp_path / "picture.png").write_bytes(b"\x89PNG\0\0\0\rIHDR")
    with pytest.raises(InputError, match="not a text file"):
        read_messages([file])


def mangled(rng):
    text = list(rng.choice(EXAMPLES))
    for _ in range(rng.choice((1, 1, 2, 6))):
        place, way = rng.randrange(len(text)), rng.random()
        if way < 0.5 and (digits := [k for k, c in enumerate(text) if c.isdigit()]):
            text[rng.choice(digits)] = rng.choice("0112239")
        elif way < 0.7:
            text[place] = rng.choice(["\n", "/", ".", " ", "", "٣", "²", "\0", "\ud800", "\x85"])
        elif way < 0.85:
            text[place:] = rng.choice(EXAMPLES)[rng.randrange(20) :]
        else:
            text.insert(place, "".join(text[place : place + 9]))
    return "".join(text)


@pytest.mark.parametrize("seed", range(int(os.environ.get("FLIGHTDESK_FUZZ", "4"))))
def test_mangled_messages_are_taken_or_wait_and_the_office_stays_whole(day, seed):
    """The door refuses a change that alters the past, or leaves a leg with a gap."""
    rng, timeline, counts = random.Random(seed), day.timeline, [0, 0]
    for _ in range(10):
        texts = [text for _ in range(25) for text in split_messages(mangled(rng))]
        timeline, receipt = taken(timeline, *texts)
        assert all(waiting.reason for waiting in timeline.waiting.values())
        assert all(leg.times[0] < leg.times[1] for leg in timeline.legs.values())
        counts = [counts[0] + receipt.taken, counts[1] + len(receipt.waiting)]
    assert min(counts) > 10
    assert send(day, *texts), "what waits can be stored"


def test_a_folder_gives_each_finished_message_once(tmp_path):
    folder = Folder(tmp_path)
    (tmp_path / "a.txt").write_text(LEFT)
    (tmp_path / "b.tmp").write_text(LANDED)
    assert folder.look() == ([], [])
    assert folder.look() == ([LEFT], [])
    (tmp_path / "a.txt").write_text(f"{LEFT}\n\n{LATE}")
    (tmp_path / "c.png").write_bytes(b"a\0b")
    assert folder.look() == ([], [])
    texts, (fault,) = folder.look()
    assert texts == [LATE] and "c.png" in fault
    assert folder.look() == ([], [])
