import os
import subprocess

import pytest

LOCAL = (
    "Datum;Flug;Von;Nach;Abflug;Ankunft;Notiz\n"
    "06.05.2024;XA1;JFK;LAX;02:00;05:10;Łódź\n"
    "06.05.2024;XA2;LAX;JFK;22:00;06:25;\n"
)


@pytest.fixture
def schedule(tmp_path):
    (tmp_path / "day.csv").write_text(LOCAL, encoding="utf-8")
    return tmp_path / "day.csv"


def test_flights_go_to_stdout_and_notes_to_stderr(command, schedule):
    call, windows = [*command, "convert", schedule, "--zones", "faa"], "cp1252:replace"
    environment = os.environ | {"PYTHONIOENCODING": windows}
    done = subprocess.run(
        call, capture_output=True, encoding="utf-8", errors="replace", env=environment
    )
    assert done.stdout.splitlines()[1] == "XA1,JFK,LAX,06:00,12:10,24,,,EW,,,,2024-05-06,Łódź"
    assert "converted to UTC" in done.stderr


@pytest.mark.parametrize(
    "flags",
    ["--clock local --day-start 04:00 --date 2024-05-06", "--clock as-written --carrier XA"],
)
def test_converting_its_own_output_changes_nothing(cli, schedule, flags):
    first = cli("convert", schedule, *flags.split()).out
    schedule.write_text(first, encoding="utf-8")
    assert first.count("\n") == 3
    assert cli("convert", schedule).out == cli("convert", schedule, *flags.split()).out == first


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("--date 6.5.24", "2024-05-06"),
        ("--column gate=3", "gate"),
        ("--column load=Notiz", "Row 2"),
    ],
)
def test_a_mistake_gets_a_message_and_no_flights(cli, schedule, flags, named):
    done = cli("convert", schedule, *flags.split())
    assert (done.status, done.out) == (2, "")
    assert named in done.err and "Traceback" not in done.err


def test_the_flags_for_cancelled_flights_and_unknown_airports(cli, tmp_path):
    path = tmp_path / "day.csv"
    rows = "A,QQQ,ATL,08:40,10:50,0\nB,ATL,QQQ,12:00,12:10,1\n"
    path.write_text(f"flight,from,to,std local,sta local,cancelled\n{rows}")
    flags = "--date 2025-03-04 --skip-cancelled --airport-zone QQQ=America/Chicago"
    (_, only) = cli("convert", path, *flags.split()).out.splitlines()
    assert only.startswith("A,QQQ,ATL,14:40,15:50")
