"""The licence texts of what the bundle carries, worked out from the files that went into it.

A library or package with no text stops the build. Run as a script on Debian or Ubuntu, this
fills build/licences/ with the texts that a build on another system needs.
"""

import csv
import functools
import json
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

NOTICE = Path(__file__).with_name("NOTICE.txt")
TEXTS = Path(__file__).resolve().parents[2] / "build" / "licences"
DEBIAN_DOCS = Path("/usr/share/doc")
COMMON_FOLDER = Path("/usr/share/common-licenses")
# Debian's copyright files, and several wheels, only name these.
COMMON_LICENCES = (
    *("Apache-2.0", "Artistic", "BSD", "CC0-1.0", "GPL-2", "GPL-3"),
    *("LGPL-2", "LGPL-2.1", "LGPL-3", "MPL-1.1", "MPL-2.0"),
)
LICENCE_FILE = re.compile(r"(licen[cs]e|copying|notice)(?!.*\.py)", re.IGNORECASE)
SHARED_LIBRARY = re.compile(r"(lib.*\.so(\.[\d.]+)?|.*\.dll|.*\.dylib|Qt[A-Za-z]+)$")


class Library(NamedTuple):
    """Someone else's work inside a wheel, or inside Python."""

    name: str
    files: str
    """A pattern for the paths of the files that hold its code."""
    debian_package: str
    """One whose copyright file has the text."""


LIBRARIES = (
    Library("Qt", r"PySide6/(.*Qt6|Qt/lib/|(Qt/)?plugins/)", "qt6-base-dev-tools"),
    Library("Qt SVG", r"Qt6?Svg", "libqt6svg6"),
    Library("Qt Wayland", r"Qt6Wayland", "qt6-wayland"),
    Library("ICU", r"/(lib)?icu", "icu-devtools"),
    Library("SuiteSparse AMD", r"/lib(Cbc|Clp)\b", "libsuitesparse-dev"),
    Library("OpenBLAS", r"openblas", "libopenblas0"),
    Library("GCC runtime", r"/lib(gfortran|quadmath|gomp|gcc_s|stdc\+\+)", "libgcc-s1"),
    Library("winpthread", r"/libwinpthread", "mingw-w64-common"),
    Library("zlib", r"/(libz\b|zlib|libllvmlite|_python_calamine)", "zlib1g"),
    Library("libpq", r"/libpq\b", "libpq5"),
    Library("OpenSSL", r"/lib(ssl|crypto)\b|cryptography/.*/_rust\.", "openssl"),
    Library("Kerberos", r"/lib(gssapi_krb5|k5crypto|krb5|com_err)", "krb5-locales"),
    Library("com_err", r"/libcom_err", "comerr-dev"),
    Library("keyutils", r"/libkeyutils", "libkeyutils1"),
    Library("OpenLDAP", r"/lib(lber|ldap)\b", "libldap-common"),
    Library("Cyrus SASL", r"/libsasl2", "libsasl2-2"),
    Library("libxcrypt", r"/libcrypt\b", "libcrypt1"),
)
# The shared libraries that the text of their own wheel, or Python's, covers.
COVERED = re.compile(r"(lib)?(Cbc|Cgl|Clp|CoinUtils|Osi|llvmlite|pyside6|shiboken6|python3)")
# These wheels name a common licence and carry no text.
NAMED_ONLY = {"PySide6_Essentials": "LGPL-3", "shiboken6": "LGPL-3"}


class Part(NamedTuple):
    name: str
    remark: str
    text: bytes


def write(sources: Iterable[Path], folder: Path) -> None:
    carried = {source.resolve() for source in sources}
    parts = [_python(), *sorted(_packages(carried)), *_libraries(carried)]
    common = [Part(name, "", _common_text(name)) for name in COMMON_LICENCES]
    if lacking := [part.name for part in (*parts, *common) if not part.text.strip()]:
        sys.exit(
            f"The bundle has no licence text for: {', '.join(lacking)}.\n"
            f"Add each library to LIBRARIES in {__file__}, or put its text in {TEXTS} as NAME.txt. "
            "Running that script on Debian or Ubuntu fills the folder for those that are listed."
        )
    folder.mkdir()
    for part in (*parts, *common):
        (folder / f"{part.name}.txt").write_bytes(part.text)
    lines = "".join(f"{part.name}: {part.remark}\n" for part in parts)
    (folder / "README.txt").write_text(f"{NOTICE.read_text('utf-8')}\n{lines}", "utf-8")


def _python() -> Part:
    places = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    return Part("Python", sys.version.split()[0], _joined(p / "LICENSE.txt" for p in places))


def _packages(carried: set[Path]) -> Iterator[Part]:
    @functools.cache
    def carried_from(home: Path) -> set[str]:
        return {file.relative_to(home).as_posix() for file in carried if file.is_relative_to(home)}

    for package in metadata.distributions():
        home = Path(str(package.locate_file(""))).resolve()
        names = [row[0] for row in csv.reader((package.read_text("RECORD") or "").splitlines())]
        if not carried_from(home).intersection(names) or package.name == "flightdesk":
            continue
        files = [home / name for name in names]
        text = _joined(file for file in files if LICENCE_FILE.search(file.name))
        if package.name in NAMED_ONLY:
            text += _common_text(NAMED_ONLY[package.name])
        text = text + _rust_crates(files) if text else _kept_text(package.name)
        yield Part(package.name, f"{package.version}, {_stated_licence(package)}", text)


def _stated_licence(package: metadata.Distribution) -> str:
    about = package.metadata
    named = [c.split(" :: ")[-1] for c in about.get_all("Classifier", []) if c[:7] == "License"]
    stated = [*about.get_all("License-Expression", []), *named, *about.get_all("License", [])]
    return str(stated[0]).splitlines()[0] if stated else "see its text"


def _rust_crates(files: list[Path]) -> bytes:
    """What a wheel's bill of materials says is compiled into it."""
    lines = []
    for bill in (file for file in files if file.name.endswith(".cyclonedx.json")):
        for crate in json.loads(bill.read_bytes()).get("components", ()):
            terms = " AND ".join(each.get("expression", "") for each in crate.get("licenses", ()))
            authors = f", by {crate['author']}" if crate.get("author") else ""
            lines.append(f"{crate['name']} {crate['version']} ({terms}){authors}\n")
    return f"\n\nIt is built from these Rust crates:\n\n{''.join(lines)}".encode() if lines else b""


def _libraries(carried: set[Path]) -> Iterator[Part]:
    shared = {file for file in carried if SHARED_LIBRARY.match(file.name)}
    owners = {file: package for file in shared if (package := _debian_owner(file))}
    for package in sorted(set(owners.values())):
        yield Part(package, "a library of the system that built the bundle", _copyright(package))
    binaries = shared | {file for file in carried if file.suffix in (".so", ".pyd")}
    unknown = {file for file in shared - set(owners) if not COVERED.match(file.name)}
    for library in LIBRARIES:
        if files := {f for f in binaries - set(owners) if re.search(library.files, f.as_posix())}:
            unknown -= files
            yield Part(library.name, "inside one of the packages", _library_text(library))
    for name in sorted({file.name for file in unknown}):
        yield Part(name, "a library", _kept_text(name))


def _debian_owner(file: Path) -> str | None:
    if not file.is_relative_to("/usr/lib") or not shutil.which("dpkg-query"):
        return None
    # dpkg knows some files as /lib/…, which is a link to /usr/lib.
    search = ["dpkg-query", "--search", str(file), str(file).removeprefix("/usr")]
    owner = re.search(r"^([^\s:]+):", _output_of(*search), re.MULTILINE)
    return owner[1] if owner else None


def _library_text(library: Library) -> bytes:
    return _kept_text(library.name) or _keep(library.name, _copyright(library.debian_package))


def _common_text(name: str) -> bytes:
    return _kept_text(name) or _keep(name, _joined([COMMON_FOLDER / name]))


def _copyright(package: str) -> bytes:
    """A Debian package's copyright file. One that is not installed is downloaded, and only read."""
    installed = _joined([DEBIAN_DOCS / package / "copyright"])
    if installed or not shutil.which("apt-get"):
        return installed
    with tempfile.TemporaryDirectory() as folder:
        _output_of("apt-get", "download", package, cwd=folder)
        for archive in Path(folder).glob("*.deb"):
            _output_of("dpkg-deb", "--extract", str(archive), folder)
        return _joined([Path(folder, "usr/share/doc", package, "copyright")])


def _kept_text(name: str) -> bytes:
    return _joined([TEXTS / f"{name}.txt"])


def _keep(name: str, text: bytes) -> bytes:
    if text:
        TEXTS.mkdir(parents=True, exist_ok=True)
        (TEXTS / f"{name}.txt").write_bytes(text)
    return text


def _joined(files: Iterable[Path]) -> bytes:
    return b"\n\n".join(dict.fromkeys(file.read_bytes() for file in files if file.is_file()))


def _output_of(*call: str, cwd: str | None = None) -> str:
    return subprocess.run(call, cwd=cwd, capture_output=True, text=True).stdout


def main() -> None:
    lacking = [library.name for library in LIBRARIES if not _library_text(library)]
    lacking += [name for name in COMMON_LICENCES if not _common_text(name)]
    if lacking:
        sys.exit(f"Found no text for: {', '.join(lacking)}. Has `apt-get update` been run?")
    print(f"The texts are in {TEXTS}.")


if __name__ == "__main__":
    main()
