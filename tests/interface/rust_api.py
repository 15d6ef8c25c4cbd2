"""Lists a crate's public interface from rustdoc's JSON: a line for each thing a program relies on.

A change is compatible if it keeps every line. So whatever may not grow, such as the variants of an
exhaustive enum, is on one line, and whatever may grow has a line for each member.
"""

from collections.abc import Callable, Iterator
from typing import Any

Json = Any

# Traits that the compiler implements, but that no stable program can name.
UNSTABLE_TRAITS = {"Freeze", "UnsafeUnpin", "StructuralPartialEq", "TrivialClone"}
# Ties to other crates, which are no part of the promise.
FOREIGN_TRAITS = {"ValueEnum"}


class Crate:
    """One crate's JSON. Of several paths to an item, `is_known` picks the one to print."""

    def __init__(self, document: Json, is_known: Callable[[str], bool]) -> None:
        self.items: dict[str, Json] = document["index"]
        self.origins: dict[str, Json] = document["paths"]
        self.paths: dict[str, list[str]] = {}
        self.foreign: list[str] = []
        root = self.items[str(document["root"])]
        self.walk(root, root["name"])
        for paths in self.paths.values():
            paths.sort(key=lambda path: (not is_known(path), len(path), path))

    def members(self, ids: list[int | None]) -> list[Json]:
        return [self.items[str(id_)] for id_ in ids if str(id_) in self.items]

    def walk(self, module: Json, path: str) -> None:
        for item in self.members(module["inner"]["module"]["items"]):
            name, use = item["name"], item["inner"].get("use")
            if use is not None:
                if str(use["id"]) not in self.items:
                    self.foreign.append(f"use {path}::{use['name']}")
                    continue
                name, item = use["name"], self.items[str(use["id"])]
                if use["is_glob"]:
                    self.walk(item, path)
                    continue
            self.paths.setdefault(str(item["id"]), []).append(f"{path}::{name}")
            if "module" in item["inner"]:
                self.walk(item, f"{path}::{name}")

    def lines(self) -> Iterator[str]:
        yield from self.foreign
        for id_, paths in self.paths.items():
            yield from (f"path {path}" for path in paths)
            yield from (f"{path} is {paths[0]}" for path in paths[1:])
            yield from self.describe(self.items[id_], paths[0])

    def describe(self, item: Json, path: str) -> Iterator[str]:
        ((kind, inner),) = item["inner"].items()
        if kind == "function":
            yield f"fn {path}{self.signature(inner)}"
            if inner["header"]["is_const"]:
                yield f"const fn {path}"
        elif kind in ("struct", "enum"):
            yield f"{kind} {path}{self.generics(inner['generics'])}"
            yield from self.fields(item, path) if kind == "struct" else self.variants(item, path)
            for block in self.members(inner["impls"]):
                yield from self.implementation(block["inner"]["impl"], path)
        elif kind == "trait":
            yield from self.trait(inner, path)
        elif kind in ("constant", "assoc_const", "static", "type_alias", "assoc_type"):
            bounds = self.bounds(inner.get("bounds", []))
            yield f"{kind} {path}: {self.type(inner['type']) if inner['type'] else bounds}"

    def fields(self, item: Json, path: str) -> Iterator[str]:
        shape = next(iter(item["inner"].values()))["kind"]
        ids: list[int | None] = []
        hides = False
        if isinstance(shape, dict):
            ((form, content),) = shape.items()
            ids = content if form == "tuple" else content["fields"]
            hides = None in ids if form == "tuple" else content["has_stripped_fields"]
        fields = self.members(ids)
        for field in fields:
            yield f"field {path}::{field['name']}: {self.type(field['inner']['struct_field'])}"
        if not hides and is_exhaustive(item):
            yield f"all fields of {path}: {', '.join(sorted(field['name'] for field in fields))}"

    def variants(self, item: Json, path: str) -> Iterator[str]:
        variants = self.members(item["inner"]["enum"]["variants"])
        # A program can cast an enum whose variants have no fields to a number.
        is_plain = all(variant["inner"]["variant"]["kind"] == "plain" for variant in variants)
        number = -1
        for variant in variants:
            given = variant["inner"]["variant"]["discriminant"]
            number = int(given["value"]) if given else number + 1
            yield f"variant {path}::{variant['name']}" + (f" = {number}" if is_plain else "")
            yield from self.fields(variant, f"{path}::{variant['name']}")
        if is_exhaustive(item):
            yield f"all variants of {path}: {', '.join(sorted(each['name'] for each in variants))}"

    def trait(self, trait: Json, path: str) -> Iterator[str]:
        yield f"trait {path}{self.generics(trait['generics'])}: {self.bounds(trait['bounds'])}"
        if trait["is_dyn_compatible"]:
            yield f"dyn {path}"
        required = []
        for member in self.members(trait["items"]):
            yield from self.describe(member, f"{path}::{member['name']}")
            ((kind, inner),) = member["inner"].items()
            default = {"function": "has_body", "assoc_type": "type", "assoc_const": "value"}[kind]
            if not inner[default]:
                required.append(member["name"])
        yield f"all required items of {path}: {', '.join(sorted(required))}"
        for block in self.members(trait["implementations"]):
            yield from self.implementation(block["inner"]["impl"], path)

    def implementation(self, block: Json, path: str) -> Iterator[str]:
        trait = block["trait"]
        if trait is None:
            for member in self.members(block["items"]):
                yield from self.describe(member, f"{path}::{member['name']}")
        elif not (block["blanket_impl"] or block["is_negative"]):
            if trait["path"].split("::")[-1] in UNSTABLE_TRAITS | FOREIGN_TRAITS:
                return
            head = f"impl{self.generics(block['generics'])} {self.path(trait)}"
            head += f" for {self.type(block['for'])}"
            yield head
            for member in self.members(block["items"]):
                if "assoc_type" in member["inner"]:
                    yield from self.describe(member, f"<{head}>::{member['name']}")

    def signature(self, function: Json) -> str:
        inputs = ", ".join(self.type(type_) for _, type_ in function["sig"]["inputs"])
        output = function["sig"]["output"]
        unsafe = " unsafe" if function["header"]["is_unsafe"] else ""
        generics = self.generics(function.get("generics", {"params": [], "where_predicates": []}))
        return f"{generics}({inputs}){f' -> {self.type(output)}' if output else ''}{unsafe}"

    def generics(self, generics: Json) -> str:
        parts = []
        for parameter in generics["params"]:
            ((kind, about),) = parameter["kind"].items()
            if kind != "type":
                parts.append(parameter["name"])
            elif not about["is_synthetic"]:
                parts.append(f"{parameter['name']}: {self.bounds(about['bounds'])}".rstrip(": "))
        for predicate in generics["where_predicates"]:
            if bound := predicate.get("bound_predicate"):
                parts.append(f"{self.type(bound['type'])}: {self.bounds(bound['bounds'])}")
        return f"<{', '.join(parts)}>" if parts else ""

    def bounds(self, bounds: list[Json]) -> str:
        def one(bound: Json) -> str:
            ((kind, about),) = bound.items()
            if kind == "trait_bound":
                return ("?" if about["modifier"] == "maybe" else "") + self.path(about["trait"])
            if kind == "use":
                return f"use<{', '.join(next(iter(each.values())) for each in about)}>"
            return str(about)

        return " + ".join(sorted(map(one, bounds)))

    def path(self, path: Json) -> str:
        """A path as a user writes it, whichever private module holds its item."""
        id_ = str(path["id"])
        if id_ in self.paths:
            return self.paths[id_][0] + self.arguments(path["args"])
        origin = self.origins.get(id_, {}).get("path", ["private", path["path"].split("::")[-1]])
        crate = "" if origin[0] in ("core", "alloc", "std") else origin[0] + "::"
        return f"{crate}{origin[-1]}{self.arguments(path['args'])}"

    def arguments(self, arguments: Json) -> str:
        if not arguments:
            return ""
        if call := arguments.get("parenthesized"):
            output = f" -> {self.type(call['output'])}" if call["output"] else ""
            return f"({', '.join(map(self.type, call['inputs']))}){output}"
        listed = arguments["angle_bracketed"]
        parts = [self.term(argument) for argument in listed["args"]]
        for constraint in listed["constraints"]:
            binding = constraint["binding"]
            equal = binding.get("equality")
            value = self.term(equal) if equal else self.bounds(binding["constraint"])
            parts.append(f"{constraint['name']} = {value}")
        return f"<{', '.join(parts)}>" if parts else ""

    def term(self, term: Json) -> str:
        ((kind, about),) = term.items()
        if kind == "type":
            return self.type(about)
        return str(about if kind == "lifetime" else about["expr"])

    def type(self, type_: Json) -> str:
        ((kind, about),) = type_.items()
        match kind:
            case "resolved_path":
                return self.path(about)
            case "generic" | "primitive":
                return str(about)
            case "tuple":
                return f"({', '.join(map(self.type, about))})"
            case "slice":
                return f"[{self.type(about)}]"
            case "array":
                return f"[{self.type(about['type'])}; {about['len']}]"
            case "borrowed_ref" | "raw_pointer":
                sign = "&" if kind == "borrowed_ref" else "*"
                lifetime = f"{about['lifetime']} " if about.get("lifetime") else ""
                mutable = "mut " if about["is_mutable"] else ""
                return f"{sign}{lifetime}{mutable}{self.type(about['type'])}"
            case "impl_trait":
                return f"impl {self.bounds(about)}"
            case "dyn_trait":
                traits = sorted(self.path(each["trait"]) for each in about["traits"])
                return f"dyn {' + '.join(traits + list(filter(None, [about['lifetime']])))}"
            case "function_pointer":
                return f"fn{self.signature(about)}"
            case "qualified_path":
                return f"{self.type(about['self_type'])}::{about['name']}"
        raise ValueError(f"rustdoc has a kind of type that this script does not know: {kind}")


def is_exhaustive(item: Json) -> bool:
    return "non_exhaustive" not in str(item["attrs"])
