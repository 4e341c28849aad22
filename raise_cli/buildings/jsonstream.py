"""JSON read one feature at a time, since parsed JSON can take 40 times the memory of its text."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from raise_cli.arrays import Ints
from raise_cli.buildings.sizes import check_feature, check_geojson
from raise_cli.errors import InputError
from raise_cli.io.textstream import Content

_PIECE = 1 << 18
# ijson spells out the path to every value, at a cost that grows with the depth and with the length of the keys.
_DEEPEST, _LONG_KEY = 100, re.compile(b"_" * 1000 + rb'"\s*:')
_DEPTH_STEP = np.array([(code in b"[{") - (code in b"]}") for code in range(256)], np.int8).tobytes()
_SEPARATORS = list(",\0\x1a\x1e\xa0\ufeff".encode())  # that files have between features
_TRAILING_COMMA = re.compile(rb",\s*}")
_AS_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_STRING_OR_ODD_NUMBER = re.compile(rb'("(?:[^"\\]|\\.)*+"?)|(?<![\w.+-])(-?(?:NaN|Infinity|\d{19,}))(?![\w.])')


def json_values(content: Content) -> Iterator[Any]:
    """The values of a file. The features of its first list or collection come one by one, and then the rest of that."""
    import ijson

    parser = ijson.items_coro(found := ijson.sendable_list(), "", use_float=True, multiple_values=True)
    line, first_line, held = 1, 1, 0
    try:
        for piece, read in _pieces(content):
            held += read
            for text in _odd_numbers_quoted(piece).splitlines(keepends=True):  # ijson does not tell an error's line
                parser.send(text)
                line += text.endswith(b"\n")
                if found:
                    yield from found
                    found.clear()
                    first_line, held = line, 0
            check_feature(content.path, first_line, held)
        parser.close()
    except (ijson.JSONError, UnicodeError, RecursionError) as error:
        reason = re.sub(r"(?s)^.*?error: |\.?(\n|\\n).*", "", str(error))
        raise InputError(
            f"{content.path}, line {line}: not valid JSON ({reason}). Repair the line, or export the file again."
        ) from None
    yield from found


def _pieces(content: Content) -> Iterator[tuple[bytes, int]]:
    """The text, cut after brackets, with what opens the features moved behind them. Also the characters just read."""
    source, characters, depth, rest, opening, ended = content.text(), 0, 0, b"", b"", False
    while not ended:
        more = source.read(max(_PIECE, len(rest) // 4))  # a long string is scanned again with each piece
        check_geojson(content, characters := characters + len(more), ended := not more)
        text = rest + more.encode()
        if characters == len(more) and (opening := _opening(text)):
            text = b"\n" * opening.count(b"\n") + text.removeprefix(opening)
        masked, depths = _scanned(text, depth)
        if opening and (ended or (depths < 0).any()):
            end = np.append(depths < 0, True).argmax()
            text, opening = text[:end] + opening.replace(b"\n", b" ") + text[end:], b""
            masked, depths = _scanned(text, depth)
        cut = len(text) if ended else max(map(masked.rfind, b"[]{}")) + 1
        faults = [*np.flatnonzero(depths > _DEEPEST)[:1], *(key.start() for key in _LONG_KEY.finditer(masked))]
        cut = min([cut, *faults])
        piece, between = np.frombuffer(text, np.uint8, cut).copy(), np.flatnonzero(depths[:cut] == 0)
        piece[between[np.isin(np.frombuffer(masked, np.uint8)[between], _SEPARATORS)]] = ord(" ")
        piece[[comma.start() for comma in _TRAILING_COMMA.finditer(masked, 0, cut)]] = ord(" ")
        yield piece.tobytes(), len(more)
        if faults:
            raise RecursionError("a key is too long, or the nesting too deep")
        rest, depth = text[cut:], depths[cut - 1] if cut else depth


def _opening(head: bytes) -> bytes:
    """What comes before the first feature of a list or a collection, if that is valid."""
    if found := re.match(rb'\s*\[|(?s:.*?)("features")\s*:\s*\[', head):
        with suppress(ValueError, RecursionError):
            json.loads(found[0] + (b"]}" if found[1] else b"]"))
            return found[0]
    return b""


def _scanned(text: bytes, depth: int) -> tuple[bytes, Ints]:
    """The text with each string masked up to its closing quote, and the depth of nesting after each byte."""
    codes = np.frombuffer(text.replace(b"\\\\", b"__").replace(b'\\"', b"__"), np.uint8)
    masked = np.where(np.logical_xor.accumulate(codes == ord('"')), ord("_"), codes).tobytes()
    return masked, depth + np.frombuffer(masked.translate(_DEPTH_STEP), np.int8).cumsum()


def _odd_numbers_quoted(text: bytes) -> bytes:
    """ijson refuses NaN, Infinity and integers beyond 64 bits. As strings they are read alike."""
    if b"NaN" in text or b"Infinity" in text or b"0" * 19 in text.translate(_AS_ZEROS):
        return _STRING_OR_ODD_NUMBER.sub(lambda found: found[1] or b'"%b"' % found[2].lower(), text)
    return text
