"""CSV and other text, with its separator found."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice, pairwise

from flightdesk.files.schedule.columns.header_row import header_score
from flightdesk.files.schedule.formats.ssim import is_ssim, ssim_grid
from flightdesk.files.schedule.reading import Findings
from flightdesk.files.tables.content import HEAD_ROWS, Grid, OnShareRead
from flightdesk.model.errors import InputError

# Which encoding a text file is in.


_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LATIN = ("cp1252", "cp1250", "cp1254", "mac_roman", "cp850")
_CODE_PAGES = (*_LATIN, "cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5")
_CHUNK = 4_000_000


def find_encoding(data: bytes, chosen: str | None, findings: Findings) -> str:
    encoding = chosen or _declared(data)
    if encoding:
        try:
            b"\0\0\0\0".decode(encoding)
        except (LookupError, ValueError):
            raise InputError(f"There is no encoding {chosen!r}. Try utf-8 or cp1252.") from None
        if not _decodes(data, encoding):
            raise InputError(
                f"The file is not valid {encoding}. Export it again, or name its --encoding."
            )
        return encoding
    if re.search(rb"[\x00-\x08]", data[:4096].rstrip(b"\0")):
        raise InputError("This is neither text nor a workbook. Export it as CSV, xlsx or SSIM.")
    if data.isascii() or _decodes(data, "utf-8"):
        return "utf-8"
    sample = b"\n".join([line for line in data[:_CHUNK].splitlines() if not line.isascii()][:500])
    _refuse_mixture(data, sample)
    encoding, is_sure = _legacy(data, sample)
    say = findings.note if is_sure else findings.doubt
    say(f"The text was read as {encoding}. If its letters look wrong, give --encoding.")
    return encoding


def _declared(data: bytes) -> str | None:
    """By its byte-order mark, or by where the zero bytes of UTF-16 fall."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2], data[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _decodes(data: bytes, encoding: str) -> bool:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for start in range(0, len(data), _CHUNK):
            decoder.decode(data[start : start + _CHUNK], final=start + _CHUNK >= len(data))
    except UnicodeError:
        return False
    return True


def _refuse_mixture(data: bytes, sample: bytes) -> None:
    text = sample.decode("utf-8", "replace")
    invalid = text.count("\ufffd")
    if sum(not letter.isascii() for letter in text) - invalid >= 2 * invalid > 0:
        line = next(n for n, raw in enumerate(data.splitlines(), 1) if not _decodes(raw, "utf-8"))
        raise InputError(
            f"The file is UTF-8, but line {line} is not. Type that line's accents again, or give "
            "--encoding cp1252."
        )


def _legacy(data: bytes, sample: bytes) -> tuple[str, bool]:
    """The code page, and whether it is fairly sure. A schedule has too few words for statistics
    alone, but the right page turns headers into known words, and a wrong Latin one shows itself
    by symbols and capitals in the middle of words."""
    texts = {name: sample.decode(name) for name in _CODE_PAGES if _decodes(data, name)}
    known = {
        name: header_score([c for c in re.split(r"[,;|\t\n]", text[:2000]) if not c.isascii()])
        for name, text in texts.items()
    }
    texts = {name: text for name, text in texts.items() if known[name] == max(known.values())}
    if re.search("[ぁ-ヶ]{2}", texts.get("cp932", "")):  # kana in a row are no accident
        return "cp932", True
    plainest = min(texts, key=lambda name: (name not in _LATIN, _oddities(texts[name])))
    runs = re.findall(rb"[\x80-\xff]+", sample)
    is_latin = sum(map(len, runs)) <= 2 * len(runs) and _oddities(texts[plainest]) < len(runs) / 3
    if len(texts) == 1 or (plainest in _LATIN and is_latin):
        return plainest, True
    if "cp1251" in texts and not _oddities(texts["cp1251"]):
        return "cp1251", bool(known["cp1251"])
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(texts)).best()
    return best.encoding if best and best.encoding in texts else plainest, False


def _oddities(text: str) -> int:
    return sum(
        (not letter.isalpha() and letter not in "’´–—\xa0" and after.isalpha())
        or (letter.isupper() and before.islower())
        for before, letter, after in zip(" " + text, text, text[1:] + " ", strict=False)
        if not letter.isascii()
    )


# Text whose columns are lined up with spaces, as printed reports are. Only a cell's position
# tells which column it is in, because cells may be empty or hold spaces.


def find_cuts(lines: list[str]) -> list[int]:
    """The positions between the header's names that nearly all the lines below leave blank."""
    lines = [line.expandtabs() for line in lines]
    header = max(lines[:30], key=lambda line: header_score(line.split()), default="")
    if header_score(header.split()) < 2:
        return []
    below = [line for line in lines[lines.index(header) :] if re.search(r"\d", line)]

    def blanks(start: int, end: int) -> int:
        return sum(not line[start:end].strip() for line in below)

    cuts = []
    for left, right in pairwise(re.finditer(r"\S+", header[:1000])):
        gap = range(left.end(), right.start())
        cut = max(reversed(gap), key=lambda place: blanks(place, place + 1))
        is_one_name = len(gap) == 1 and len(below) in (blanks(*left.span()), blanks(*right.span()))
        if blanks(cut, cut + 1) >= 0.8 * len(below) and not is_one_name:
            cuts.append(cut)
        elif len(gap) > 1:
            return []  # the lines do not keep to the header's columns
    return cuts


def cut_lines(cuts: list[int], lines: Iterable[str]) -> Iterator[list[str]]:
    """A line that runs across a cut, as a title does, is parted at its wide gaps."""
    for line in (line.expandtabs() for line in lines):
        if any(line[cut : cut + 1].strip() for cut in cuts):
            yield re.split(r"\s{2,}", line.strip())
        else:
            yield [line[start:end] for start, end in pairwise([0, *cuts, len(line)])]


Splitter = Callable[[Iterable[str]], Iterator[list[str]]]

_SEPARATORS = "\t;|,"  # on a tie the earlier wins: a comma may be a decimal comma
_BOTH_TIMES = 4  # the score of a header that names them
_EXPORT = "Export the schedule as CSV, xlsx or SSIM."
_TELEX_LINES = r"(?:[^\n,;\t]*\n){0,6}"  # addresses come first
# By how the text starts.
_NO_TABLES = {
    r"(?i)<[?!]|<(html|table|head|body|meta|div|style|workbook)\b": (
        "This is a web page or XML, whatever its name says. "
        "Open it in a spreadsheet and save it as xlsx or CSV."
    ),
    r"<[A-Za-z][^<>]*>\s*<.*(</|/>)": f"This is XML, not a table. {_EXPORT}",
    r'\[?\s*\{\s*"|\[\s*\[': f"This is JSON, not a table. {_EXPORT}",
    r"BEGIN:VCALENDAR": f"This is a calendar (iCalendar), not a table. {_EXPORT}",
    r"UNA:\+|U[NI]B\+": f"This is an EDIFACT message, not a table. {_EXPORT}",
    rf"{_TELEX_LINES}(SSM|ASM|SCR|SMA|SIR|SAL|MVT|DIV) *\r?\n(?![^\n]*[,;\t])[^\n]{{1,40}}\n": (
        f"This is an IATA telex message, which tells of changes or slots. {_EXPORT}"
    ),
}


def text_grid(data: bytes, chosen_encoding: str | None, findings: Findings) -> Grid:
    encoding = find_encoding(data, chosen_encoding, findings)
    lines = partial(_lines, data, encoding)
    start = data[:4000].decode(encoding, "ignore").lstrip("\ufeff \t\r\n")
    _refuse_other_formats(start)
    if is_ssim(start):
        return ssim_grid(data.decode(encoding), findings)

    def grid(split: Splitter, spaced: bool = False) -> Grid:
        return Grid(lambda progress: split(lines(progress)), spaced=spaced)

    best = max((grid(partial(_separated, mark)) for mark in _SEPARATORS), key=_quality)
    fields, regular_rows = _quality(best)
    if fields or regular_rows * 2 > sum(map(any, best.head)):
        return best
    gaps = (r"\s{2,}", r"\s+(?![AaPp][Mm]\b|\+\d\b)")
    spaced = [grid(partial(_spaced, re.compile(gap)), spaced=True) for gap in gaps]
    best = max([best, *spaced], key=lambda grid: _quality(grid)[::-1])
    cuts = find_cuts(list(islice(lines(lambda _: None), HEAD_ROWS)))
    aligned = grid(partial(cut_lines, cuts), spaced=True)
    fields, regular_rows = _quality(aligned)
    return aligned if fields >= _BOTH_TIMES and regular_rows > _quality(best)[1] else best


def _refuse_other_formats(start: str) -> None:
    for pattern, message in _NO_TABLES.items():
        if re.match(pattern, start, re.DOTALL):
            raise InputError(message)


def _lines(data: bytes, encoding: str, progress: OnShareRead) -> Iterator[str]:
    stream = io.BytesIO(data)
    text = io.TextIOWrapper(stream, encoding, newline=None)
    while lines := text.readlines(250_000):
        lines[-1] = lines[-1].rstrip("\x1a\0")  # old systems' end-of-file marks
        yield from lines
        progress(stream.tell() / len(data))


def _separated(separator: str, lines: Iterable[str]) -> Iterator[list[str]]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            # A spreadsheet that opened the file with the wrong separator saves each line as a cell.
            is_line = len(row) == 1 and row[0].count(separator) > 1 and "\n" not in row[0]
            yield next(csv.reader(row, delimiter=separator)) if is_line else row
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"A cell that starts on line {start} never ends. Close its quotation mark."
        ) from None


def _spaced(gap: re.Pattern[str], lines: Iterable[str]) -> Iterator[list[str]]:
    return (gap.split(line.strip()) for line in lines)


def _quality(grid: Grid) -> tuple[int, int]:
    """How many fields its best header names, and how many rows are equally wide."""
    try:
        rows = [row for row in grid.head if len(row) > 1]
    except InputError:
        return 0, 0
    fields = max(map(header_score, rows[:30]), default=0)
    return fields if fields > 1 else 0, max(Counter(map(len, rows)).values(), default=0)
