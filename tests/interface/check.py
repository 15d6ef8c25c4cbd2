"""Fails if the Rust API, the C header, the command or Python lacks anything that a release had.

Usage: check.py COMMAND RUSTDOC_JSON_FOLDER [--record]

`--record` adds the present interface to the listings beside this file. That is done at a release.
"""

import json
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from python_api import python_lines, sources
from rust_api import Crate, Json

HERE = Path(__file__).parent
HEADER = HERE / "../../core/c/include/bluetile.h"


def released(name: str) -> set[str]:
    listing = HERE / f"{name}.txt"
    return set(listing.read_text().splitlines()) if listing.exists() else set()


def rust_lines(document: Json, known: set[str]) -> set[str]:
    # An item keeps the path under which it was listed, though it may gain a shorter one.
    others = {line.split(" is ")[0] for line in known if " is " in line}
    return set(Crate(document, lambda path: f"path {path}" in known and path not in others).lines())


def c_lines(header: str) -> Iterator[str]:
    """Macros, constants, types, fields and prototypes, without the names of parameters."""
    header = re.sub(r"/\*.*?\*/|//[^\n]*", "", header, flags=re.DOTALL)
    for name, value in re.findall(r"^#define (\w+) *(.*)", header, flags=re.MULTILINE):
        # Versions and limits may rise.
        yield f"macro {name}" + ("" if re.search("VERSION|MAX", name) else f" {value}".rstrip())
    code = " ".join(re.sub(r'^#.*|extern "C" \{', "", header, flags=re.MULTILINE).split())
    for kind, body, name in re.findall(r"(struct|enum) \w* ?(?::[^{]*)?\{(.*?)\} ?(\w*);", code):
        members = [member.strip() for member in re.split("[;,]", body) if member.strip()]
        if kind == "enum":
            yield from (f"constant {member}" for member in members)
        else:
            shown = [member for member in members if not re.search("opaque|private", member)]
            yield f"struct {name}: {'; '.join(shown)}".rstrip()
    code = re.sub(r"(typedef )?(struct|enum) [^;{()]*\{.*?\} ?\w*;", "", code)
    for declaration in filter(None, (part.strip(" }") for part in code.split(";"))):
        yield re.sub(r"(?<=[\w*])(?<!\(\*) ?\b\w+(?=(\[\w*\])*[,)])(?<!\(void)", "", declaration)


def flag_lines(help_of: Callable[[list[str]], str], words: list[str]) -> Iterator[str]:
    """The commands, and for each its flags, whether they take a value, and the values they list."""
    text, command = help_of(words), " ".join(["bluetile", *words])
    yield command
    commands = re.search(r"^Commands:\n(.*?)\n\n", text, flags=re.DOTALL | re.MULTILINE)
    for name in re.findall(r"^  (\S+)", commands[1] if commands else "", flags=re.MULTILINE):
        if name != "help":
            yield from flag_lines(help_of, [*words, name])
    entry = r"^ {2,6}(-\w)?(?:, )?(--[\w-]+)?( \[?<\S+)?(?<=\S)(?:  (.*))?$((?:\n(?: {8}.*)?$)*)"
    for short, long, value, beside, below in re.findall(entry, text, flags=re.MULTILINE):
        about = " ".join((beside + below).split())
        listed = re.search(r"\[possible values: (.*?)\]", about)
        values = listed[1].split(", ") if listed else []
        if "Possible values:" in about:
            values = re.findall(r"^ +- ([\w-]+)", below, flags=re.MULTILINE)
        for flag in filter(None, [short, long]):
            if not value or value.startswith(" ["):
                yield f"{command} {flag}"
            if value:
                yield f"{command} {flag} VALUE"
            if value.endswith("..."):
                yield f"{command} {flag} VALUE VALUE"
            yield from (f"{command} {flag} {choice}" for choice in values)


def interface(
    command: str, documents: dict[str, Json], header: str, package: dict[str, str], hidden: str
) -> dict[str, set[str]]:
    """Each listing as it is now. Lines of help that hold `hidden` are left out."""

    def help_of(words: list[str]) -> str:
        text = subprocess.run(
            [command, *words, "--help"], capture_output=True, check=True, text=True
        )
        return "\n".join(line for line in text.stdout.split("\n") if hidden not in line)

    rust = {name: rust_lines(document, released(name)) for name, document in documents.items()}
    others = {
        "c": c_lines(header),
        "flags": flag_lines(help_of, []),
        "python": python_lines(package),
    }
    return rust | {name: set(lines) for name, lines in others.items()}


def missing(present: dict[str, set[str]]) -> dict[str, list[str]]:
    return {name: sorted(released(name) - lines) for name, lines in present.items()}


def check_the_check(command: str, documents: dict[str, Json], header: str) -> None:
    """Takes one item out of each interface, and insists that it is missed."""
    removed = {
        "bluetile": "core_seed",
        "bluetile_core": "Jitter",
        "c": "bluetile_count",
        "flags": "--threads",
        "python": "seamless",
    }
    for name, document in documents.items():
        items = document["index"].items()
        document["index"] = {id_: item for id_, item in items if item["name"] != removed[name]}
    header = re.sub(rf"^\w.* {removed['c']}\([^;]*;", "", header, flags=re.MULTILINE)
    package = {name: text.replace(removed["python"], "other") for name, text in sources().items()}
    present = interface(command, documents, header, package, removed["flags"])
    for name, lines in missing(present).items():
        if not any(removed[name] in line for line in lines):
            sys.exit(
                f"error: the check did not notice that {removed[name]} was taken out of {name}"
            )


def main() -> None:
    command, folder, *record = sys.argv[1:]
    crates = ["bluetile", "bluetile_core"]
    documents = {name: json.loads(Path(folder, f"{name}.json").read_text()) for name in crates}
    header = HEADER.read_text()
    present = interface(command, documents, header, sources(), "\0")
    broken = [f"{name}: {line}" for name, lines in missing(present).items() for line in lines]
    if broken:
        sys.exit("error: these were released, and are gone or changed:\n" + "\n".join(broken))
    if record == ["--record"]:
        for name, lines in present.items():
            (HERE / f"{name}.txt").write_text("".join(f"{line}\n" for line in sorted(lines)))
    check_the_check(command, documents, header)
    print(
        f"all {sum(len(released(name)) for name in present)} lines of the released interface hold"
    )


if __name__ == "__main__":
    main()
