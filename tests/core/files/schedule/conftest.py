import pytest

from flightdesk.files.schedule.clean import clean_csv
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.schedule.reader import read_schedule
from flightdesk.model.clock import format_time
from flightdesk.model.errors import InputError


@pytest.fixture
def read(tmp_path):
    """Reads text, bytes or a path. Whatever it reads must also survive the clean CSV unchanged."""

    def read(content, **options):
        path = tmp_path / "schedule"
        if isinstance(content, str | bytes):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        else:
            path = content
        reading = read_schedule(path, ReadOptions(**options))
        clean = clean_csv(reading.schedule, reading.desks, reading.pinned)
        (tmp_path / "clean.csv").write_text(clean, encoding="utf-8")
        again = read_schedule(tmp_path / "clean.csv")
        assert clean_csv(again.schedule, again.desks, again.pinned) == clean
        assert again.schedule.flights == reading.schedule.flights
        return reading

    return read


@pytest.fixture
def times(read):
    """Each flight's times, as '22:20/00:20+1', joined by spaces."""

    def times(content, **options):
        flights = read(content, **options).schedule.flights
        return " ".join(f"{format_time(f.departure)}/{format_time(f.arrival)}" for f in flights)

    return times


@pytest.fixture
def refusal(read):
    def refusal(content, **options):
        with pytest.raises(InputError) as error:
            read(content, **options)
        return str(error.value)

    return refusal
