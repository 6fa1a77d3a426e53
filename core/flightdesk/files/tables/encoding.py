"""Finding the encoding of a text file."""

import codecs
import re

from flightdesk.files.schedule.columns.header_row import header_score
from flightdesk.files.schedule.reading import Findings
from flightdesk.model.errors import InputError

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
    """The encoding that a byte-order mark or UTF-16's zero bytes show; else None."""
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
