"""Compiles the extension for the target that the Windows wheels have, without Microsoft's SDK."""

import os
import re
from pathlib import Path

from tools.windows.packages import TARGET
from tools.windows.scratch import Scratch, debian_file, emptied, output_of

MINGW_GCC = "x86_64-w64-mingw32-gcc"
_START_UP = Path(__file__).with_name("start_up.c")
_LLVM = "lib/rustlib/x86_64-unknown-linux-gnu/bin"
_SYSTEM_DLLS = ("advapi32", "bcrypt", "dbghelp", "kernel32", "ntdll", "userenv", "ws2_32")
_RUNTIME_DLLS = ("ucrtbase", "vcruntime140")


def build(scratch: Scratch, versions: str) -> Path:
    """Returns the DLL. Cargo knows what has changed since the last time."""
    scratch.step("libraries", _make_libraries, versions, _START_UP.read_text(), _SYSTEM_DLLS, _RUNTIME_DLLS)
    flags = [
        "-Clinker=rust-lld",
        *(f"-L{folder}" for folder in (scratch.path / "libraries", scratch.python / "libs")),
        *(f"-Clink-arg={name}.lib" for name in _RUNTIME_DLLS),
    ]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYO3_")} | {
        "PATH": f"{scratch.toolchain / 'bin'}:{os.environ['PATH']}",
        "CARGO_TARGET_DIR": str(scratch.path / "target"),
        "CARGO_ENCODED_RUSTFLAGS": "\x1f".join(flags),
        "PYO3_NO_PYTHON": "1",
        # Zstandard is written in C, and MinGW's objects link with MSVC's.
        f"CC_{TARGET}": MINGW_GCC,
        f"AR_{TARGET}": str(scratch.toolchain / _LLVM / "llvm-ar"),
    }
    options = ("--release", "--locked", f"--target={TARGET}", "--package=actiweek-bindings")
    output_of(scratch.toolchain / "bin/cargo", "build", *options, env=environment)
    return scratch.path / "target" / TARGET / "release/_native.dll"


def _make_libraries(scratch: Scratch) -> None:
    """The .lib files that Rust asks the linker for."""
    folder = emptied(scratch.path / "libraries")
    llvm = scratch.toolchain / _LLVM

    wine_dlls = debian_file("libwine", "x86_64-windows/ntdll.dll").parent
    for source, names in ((wine_dlls, _SYSTEM_DLLS), (scratch.python, _RUNTIME_DLLS)):
        for name in names:
            _make_import_library(source / f"{name}.dll", folder, llvm)

    libgcc = output_of(MINGW_GCC, "-print-libgcc-file-name").strip()
    output_of(llvm / "llvm-ar", "x", libgcc, "_chkstk_ms.o", cwd=folder)
    output_of(MINGW_GCC, "-O2", "-c", _START_UP, cwd=folder)
    output_of(llvm / "llvm-ar", "rcs", "msvcrt.lib", "start_up.o", "_chkstk_ms.o", cwd=folder)
    # Asked for, but nothing in it is used.
    output_of(llvm / "llvm-ar", "rc", "legacy_stdio_definitions.lib", cwd=folder)


def _make_import_library(dll: Path, folder: Path, llvm: Path) -> None:
    exports = output_of(llvm / "llvm-readobj", "--coff-exports", dll)
    c_names = re.findall(r"^\s*Name: ([A-Za-z_]\w*)$", exports, re.MULTILINE)
    definition = folder / f"{dll.stem}.def"
    definition.write_text("\n".join([f"LIBRARY {dll.name}", "EXPORTS", *c_names, ""]))
    options = ("/lib", "/machine:x64", f"/def:{definition.name}", f"/out:{dll.stem}.lib")
    output_of(llvm / "rust-lld", "-flavor", "link", *options, cwd=folder)
