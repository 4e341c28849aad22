"""YAML read as plain text values that remember their line.

Scalars stay text until a setting's type reads them, so `1e5`, `"0.7"`, `010` and a site named `no` all mean what
their author meant.
"""

import gc
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from raise_cli.config import limits
from raise_cli.errors import InputError, quoted
from raise_cli.feedback import log
from raise_cli.io.files import read_text

Key = tuple[str | int, ...]

_NULL = "tag:yaml.org,2002:null"
_MERGE = "tag:yaml.org,2002:merge"
_LONG_CHARACTERS = 100_000  # shorter text is parsed quickly enough in Python


@dataclass
class Document:
    """Nested values, and where each key was set."""

    name: str
    values: Any = None
    origins: dict[Key, str] = field(default_factory=dict)

    def origin(self, key: Key) -> str:
        """Where a key, or else the nearest key around it, was set."""
        return next((self.origins[key[:n]] for n in range(len(key), 0, -1) if key[:n] in self.origins), self.name)


def dotted(key: Key) -> str:
    """A key as users write it."""
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in key).lstrip(".")


def read_document(path: Path) -> Document:
    """A YAML file whose top level is a mapping."""
    with ExitStack() as stack:
        if gc.isenabled():  # a long list of sites makes a million objects, and no garbage
            gc.disable()
            stack.callback(gc.enable)
        document = parse(read_text(path, limits.CONFIG_MB), str(path))
    if document.values is None:
        log.warning("%s is empty, so everything takes its default.", path)
        document.values = {}
    if not isinstance(document.values, dict):
        raise InputError(f'{path} holds no "key: value" lines. Is it the right file?')
    return document


def parse(text: str, name: str) -> Document:
    """YAML text; `name` stands for it in messages."""
    text = text.replace("\xa0", " ").replace("\ufeff", "").rstrip("\x1a\0")
    loader = _quick_loader() if len(text) > _LONG_CHARACTERS and yaml.__with_libyaml__ else yaml.SafeLoader
    try:
        try:
            root = yaml.compose(text, Loader=loader)
        except yaml.scanner.ScannerError:
            root = yaml.compose(text.expandtabs(), Loader=loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark and "\n" in text else ""
        problem = ", ".join(part for part in (error.context, error.problem) if part)
        remedy = "Indent with spaces, not tabs" if "\n\t" in text else "Check indentation, colons and quotes"
        raise InputError(f"{name}{line}: not valid YAML ({problem}). {remedy}.") from None
    except (yaml.YAMLError, RecursionError):
        raise InputError(f"{name} is not YAML text, or is nested too deeply. Is it the right file?") from None
    reader = _NodeReader(Document(name), limits.YAML_VALUES + len(text) // 2)
    reader.document.values = None if root is None else reader.read(root, (), 0)
    return reader.document


def _quick_loader() -> Any:
    """LibYAML's parser, for long lists of sites. Nodes are still composed in Python, where deep nesting is caught."""

    class Loader(yaml.composer.Composer, yaml.CSafeLoader):
        def __init__(self, text: str) -> None:
            yaml.CSafeLoader.__init__(self, text)
            yaml.composer.Composer.__init__(self)

    return Loader


@dataclass
class _NodeReader:
    document: Document
    most: int
    count: int = 0

    def read(self, node: yaml.Node, key: Key, depth: int) -> Any:
        self.count += 1
        if self.count > self.most or depth > limits.YAML_DEPTH:
            raise InputError(
                f"{self.document.name} expands to more than {self.most:,} values or {limits.YAML_DEPTH} "
                "levels. Remove the nested aliases."
            )
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, key, depth)
        if isinstance(node, yaml.SequenceNode):
            for index, item in enumerate(node.value):
                self.document.origins[*key, index] = self._place(item)
            return [self.read(item, (*key, index), depth + 1) for index, item in enumerate(node.value)]
        return None if node.tag == _NULL else node.value

    def _mapping(self, node: yaml.MappingNode, key: Key, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for name_node, value_node in node.value:
            where = self._place(name_node)
            if not isinstance(name_node, yaml.ScalarNode):
                raise InputError(f"{where}: a key must be a plain name. Check the brackets.")
            if name_node.tag == _MERGE:
                sources = self.read(value_node, key, depth + 1)
                for source in sources if isinstance(sources, list) else [sources]:
                    if not isinstance(source, dict):
                        raise InputError(f"{where}: << can only merge keys. Point it at a mapping.")
                    merged = source | merged
                continue
            name = name_node.value
            if name in own:
                first = self.document.origins[*key, name].rpartition(", ")[2]
                raise InputError(f"{where}: duplicate key {quoted(dotted((*key, name)))}, first on {first}. Keep one.")
            self.document.origins[*key, name] = where
            own[name] = self.read(value_node, (*key, name), depth + 1)
        return merged | own

    def _place(self, node: yaml.Node) -> str:
        return f"{self.document.name}, line {node.start_mark.line + 1}"
