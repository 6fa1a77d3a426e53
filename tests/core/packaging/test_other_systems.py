"""Setting up on systems, Pythons and code pages that are not this machine's."""

import os
import subprocess
import sys
import tomllib
import venv
import zipfile

import pytest
from packaging.requirements import Requirement


@pytest.mark.parametrize(
    ("system", "cause"),
    [
        (("darwin", "arm64", (14, 7)), "needs macOS 15, and this is 14"),
        (("darwin", "x86_64", (15, 1)), "Intel Macs"),
        (("win32", "arm64"), "Windows on ARM"),
        (("win32", "win32"), "32-bit"),
        (("linux", "armv7l", (2, 36)), "armv7l"),
        (("linux", "x86_64", (2, 17)), "glibc 2.28"),
        (("linux", "x86_64"), "glibc 2.28"),
        (("freebsd14", "amd64"), "freebsd14"),
    ],
)
def test_a_system_without_wheels_is_told_so_before_anything_is_made(
    script, monkeypatch, tmp_path, system, cause
):
    systems, bootstrap = script("systems"), script("bootstrap")
    monkeypatch.setattr(systems, "this_system", lambda: systems.System(*system))
    monkeypatch.setattr(bootstrap, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(sys, "argv", ["bootstrap.py", "run"])
    with pytest.raises(SystemExit, match=f"cannot be installed here: .*{cause}"):
        bootstrap.main()
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    "system",
    [
        ("darwin", "arm64", (15, 0)),
        ("darwin", "arm64", (26, 1)),
        ("darwin", "arm64", (10, 16)),
        ("win32", "amd64"),
        ("linux", "x86_64", (2, 28)),
        ("linux", "aarch64", (2, 39)),
    ],
)
def test_a_system_with_wheels_is_let_through(script, system):
    systems = script("systems")
    assert systems.obstacle(systems.System(*system)) is None


def offer(folder, version, python):
    """A wheel of the package `part`, in a folder that stands for the index."""
    name, tag = f"part-{version}", f"{python}-none-any"
    with zipfile.ZipFile(folder / f"{name}-{tag}.whl", "w") as wheel:
        info = f"{name}.dist-info"
        wheel.writestr(f"{info}/METADATA", f"Metadata-Version: 2.1\nName: part\nVersion: {version}")
        wheel.writestr(f"{info}/WHEEL", f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}")
        wheel.writestr(f"{info}/RECORD", "")


@pytest.fixture
def install_part(script, monkeypatch, tmp_path):
    """Installs `part`, pinned at 1.0, with the real pip, and tells what came."""
    bootstrap, target = script("bootstrap"), tmp_path / "target"
    (tmp_path / "pins.txt").write_text("part==1.0")
    (tmp_path / "part-1.0.tar.gz").write_text("source, which would need a compiler")
    monkeypatch.setattr(bootstrap, "CONSTRAINTS", tmp_path / "pins.txt")
    where = ("--no-index", "--find-links", tmp_path, "--target", target)

    def install():
        bootstrap.install_wheels(
            lambda *call: subprocess.call([sys.executable, *call]), *where, "part"
        )
        return [path.name for path in target.iterdir()]

    return install


@pytest.mark.parametrize(("pin_is_for", "installed"), [("py3", "1.0"), ("py2", "2.0")])
def test_a_pin_gives_way_only_if_it_has_no_wheel(
    install_part, tmp_path, capfd, pin_is_for, installed
):
    offer(tmp_path, "1.0", pin_is_for)
    offer(tmp_path, "2.0", "py3")
    assert install_part() == [f"part-{installed}.dist-info"]
    assert ("untested" in capfd.readouterr().out) == (installed != "1.0")


def test_with_no_wheel_at_all_the_python_is_named(install_part):
    with pytest.raises(SystemExit, match=rf"Python 3\.{sys.version_info.minor}\b"):
        install_part()


@pytest.mark.parametrize("python", ["3.11", "3.14", "3.15", "3.16"])
def test_each_dependency_has_one_pin_within_its_bounds(script, python):
    bootstrap = script("bootstrap")
    lines = bootstrap.CONSTRAINTS.read_text().splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    pins = [p for p in pins if not p.marker or p.marker.evaluate({"python_version": python})]
    project = tomllib.loads((bootstrap.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    for line in project["dependencies"]:
        wanted = Requirement(line)
        (pin,) = (p for p in pins if p.name.replace("_", "-") == wanted.name)
        for exact in (str(pin.specifier), script("check_lowest").lowest(line)):
            assert exact.partition("==")[2] in wanted.specifier


def test_a_checkout_under_an_accented_folder_is_found_in_any_code_page(script, tmp_path):
    root = tmp_path / "Müller Ávila"
    (root / "core").mkdir(parents=True)
    (root / "core" / "found.py").write_text("print('found')")
    venv.create(root / ".venv", symlinks=os.name != "nt")
    packages = next(root.glob(".venv/**/site-packages"))
    (packages / "_editable_impl_flightdesk.pth").write_text(str(root / "core"), "utf-8")
    bootstrap = script("bootstrap")
    for _ in range(2):  # as each later install does
        bootstrap.make_paths_relative(root / ".venv")
    not_utf8 = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    call = [bootstrap.python_of(root / ".venv"), "-c", "import found"]
    assert subprocess.check_output(call, env=not_utf8).strip() == b"found"
