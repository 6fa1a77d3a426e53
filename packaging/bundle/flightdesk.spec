"""PyInstaller's recipe for Linux, Windows and macOS. `bootstrap.py bundle` runs it."""

import re
import shutil
import sys
from pathlib import Path

import cbcbox
from PyInstaller.utils.hooks import collect_data_files, collect_submodules

from flightdesk import __version__
from flightdesk.solve.kernels import compile_for_shipping

HERE = Path(SPECPATH)
sys.path.insert(0, str(HERE))

import desktop
import licences
import trimming

# Only CBC's generic build goes in. It runs on any processor, and the debug build is 400 MB.
# Its folder holds each library under three names, of which the loader asks for one.
CBC_FOLDER = "cbc_dist/bin" if sys.platform == "win32" else "cbc_dist/lib"
CBC_LIBRARY = re.compile(r"libCbc\.so|(?!libCbc\.so|libOsiCbc|libOsiCommonTest).*(\.so\.\d+|\.dll|\.dylib)")

KERNEL_PACKAGES = ("flightdesk.solve", "flightdesk.rota.making", "flightdesk.turns.kernel")

cbc = Path(cbcbox.__file__).parent / CBC_FOLDER
machine_code = Path(workpath, "machine_code")
shutil.rmtree(machine_code, ignore_errors=True)
compile_for_shipping(machine_code)

analysis = Analysis(
    [str(HERE / "launch.py")],
    pathex=[str(HERE.parent)],  # for main_job
    binaries=[
        (str(library), f"cbcbox/{CBC_FOLDER}")
        for library in cbc.iterdir()
        if CBC_LIBRARY.fullmatch(library.name)
    ],
    datas=[
        file
        for package in ("flightdesk_resources", "flightdesk_gui", "airportsdata", "tzdata")
        for file in collect_data_files(package)
    ]
    + [(str(machine_code), "flightdesk/solve/machine_code")],
    hiddenimports=[
        *collect_submodules("flightdesk"),
        *collect_submodules("flightdesk_gui"),
        *("mip.cbc", "_cffi_backend", "tzdata"),
        *("psycopg_binary._psycopg", "psycopg_binary.pq"),
        *("psycopg", "sqlalchemy.dialects.postgresql", "sqlalchemy.dialects.sqlite"),
    ],
    excludes=list(trimming.UNUSED_MODULES),
    # A kernel's machine code is named after its source, which must therefore be on disk.
    module_collection_mode=dict.fromkeys(KERNEL_PACKAGES, "py"),
)
binaries = trimming.without_orphans(trimming.without_unused(analysis.binaries))
datas = trimming.without_unused(analysis.datas)

archive = PYZ(analysis.pure)
icon = desktop.program_icon(Path(workpath))
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in (("flightdesk-gui", False), ("flightdesk", True))
]
folder = COLLECT(*programs, binaries, datas, name="flightdesk")
trimming.strip_symbols(binaries, Path(folder.name, "_internal"))

carried = (*analysis.scripts, *analysis.pure, *binaries, *datas)
sources = [Path(source) for _, source, _ in carried if source]
licences.write(sources, Path(folder.name, "licences"))
if sys.platform == "linux":
    trimming.share_one_program(Path(folder.name))
    desktop.add_desktop_entry(Path(folder.name))
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Flightdesk.app",
        icon=icon,
        version=__version__,
        info_plist={"LSBackgroundOnly": False, "NSHighResolutionCapable": True},
    )
