"""The one place where a file becomes text: compression, encodings, line ends, typed-over signs.

`decode` turns a file's bytes into a `Document`, which is what every reader takes:

1. `unpacked` undoes gzip, bzip2 or xz.
2. Known binary files, such as workbooks, are refused by their first bytes. Binary AIGER, a format
   for logic circuits, is passed on undecoded.
3. The bytes are decoded: as the user says, or else as UTF-16 or UTF-32 if they look so, or else as
   UTF-8, with Windows-1252 for the bytes that do not fit.
4. `_cleaned` unifies line ends, and replaces what word processors put in by plain characters.

>>> list(decode("a.cnf", b"1 -2 0 # first\\r\\n\\r\\n2 0").lines(comment="#"))
[(1, '1 -2 0'), (3, '2 0')]
"""

from __future__ import annotations

import bz2
import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from groverkit.formats.limits import MAX_BYTES, MAX_LINES, MAX_TITLE_LINES, within
from groverkit.formats.names import unified
from groverkit.logic import BooleanFunction
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError, warn

# What a reader returns: the name of each function in the file, and a callable that builds it. So
# only those that are asked for are built.
Outputs = list[tuple[str, Callable[[], BooleanFunction]]]

COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz")
AS_ORACLE = "Give the file to gk.Grover or gk.find. gk.Grover(file).function is its function."
# By the bytes that a compressed file starts with.
_UNPACKERS: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    b"\x1f\x8b": lambda packed: gzip.GzipFile(fileobj=packed),
    b"BZh": bz2.BZ2File,
    b"\xfd7zXZ": lzma.LZMAFile,
}
# Byte-order marks. That of UTF-32 comes first, since it may start as that of UTF-16 does.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# How ZIP archives (which .xlsx and .docx are), older Office files, RTF and PDF start.
_OFFICE_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf", b"%PDF")
_BINARY_AIGER = re.compile(rb"aig(?: [0-9]{1,18}){5,9}(?= *\n)")
_BROKEN_CELL = re.compile(r"#(?:(?:REF|VALUE|NUM|NULL|DIV/0)!|N/A\b|NAME\?)")
_COMMENT = re.compile(r"\s*(?:# +\w|//|[c*] +[^\W\d_]{2})")
_CODE_FENCE = re.compile(r"^```\w* *$", re.M)  # as around text that is copied from Markdown
_TYPED = {
    **dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060", ""),  # invisible characters
    **dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000\f", " "),  # special blanks
    **dict.fromkeys("\u2010\u2011\u2013\u2212", "-"),  # hyphens, dashes and the minus sign
    **dict.fromkeys("\r\u0085\u2028\u2029", "\n"),  # other line ends
    **dict.fromkeys("“”„", '"'),
    **{chr(0xFEE0 + code): chr(code) for code in range(0x21, 0x7F)},  # full-width ASCII
}


@dataclass(frozen=True)
class Document:
    """A decoded file, together with the user's options that its reader may need.

    Attributes:
        name: The file's name, for messages and for its extension.
        text: Its content, or only its header if it is binary.
        guessed: Whether some bytes were not UTF-8, and were read as Windows-1252.
        output: The name or index of the output that the user asked for, if any.
        colours: The number of colours that the user gave for a graph, if any.
        binary: The bytes of a binary AIGER file, which are empty for any other.
    """

    name: str
    text: str
    guessed: bool = False
    output: str | int | None = None
    colours: int | None = None
    binary: bytes = b""

    @property
    def suffix(self) -> str:
        """The extension in lower case, under that of any compression."""
        name = self.name.lower()
        if name.endswith(COMPRESSED_SUFFIXES):
            name = name.rpartition(".")[0]
        return "." + name.rpartition(".")[2] if "." in name else ""

    def lines(self, comment: str | None = None) -> Iterator[tuple[int, str]]:
        """Yield each line that is not empty, stripped and cut at `comment`, with its number."""
        for number, line in enumerate(self.text.split("\n"), 1):
            if line := (line.partition(comment)[0] if comment else line).strip():
                yield number, line

    def without(self, number: int) -> Document:
        """Return the document with one line emptied."""
        lines = self.text.split("\n", number)
        lines[number - 1] = ""
        return replace(self, text="\n".join(lines))

    def warn(self, message: str) -> None:
        """Issue a warning that names the file."""
        warn(f"{self.name}: {message}")

    def skip_title(self, number: int, line: str) -> None:
        """Say that a line above the problem is left out, or raise if it is far from the top."""
        if number > MAX_TITLE_LINES:
            raise at_line(number, f"{shown(line)} is no part of a problem. Start comments with #.")
        self.warn(f"Line {number}, {shown(line)}, is taken for a title and skipped.")


def at_line(number: int, cause: str) -> GroverkitError:
    """Return an error about one line of a file."""
    return GroverkitError(f"Line {number}: {cause}")


def decode(name: str, data: bytes, encoding: str | None = None) -> Document:
    """Return the text of a file's bytes, which need be no longer than `MAX_BYTES` + 1."""
    data = unpacked(data)
    if len(data) > MAX_BYTES:
        raise GroverkitError(
            f"The content is above the size limit of {MAX_BYTES >> 20} MB. Give a smaller problem."
        )
    if data.startswith(_OFFICE_STARTS):
        raise GroverkitError(
            "This is a workbook, an archive or a formatted document. Save it as CSV or plain text."
        )
    if data.startswith(b"QISKIT") and b"\0" in data[:40]:
        raise GroverkitError(f"This is a circuit in QPY, not a function. {AS_ORACLE}")
    if signature := _BINARY_AIGER.match(data):
        return Document(name, signature[0].decode(), binary=data)
    guessed_line = 0
    try:
        if encoding := encoding or _wide_encoding(data):
            text = data.decode(encoding)
        else:
            text, guessed_line = _utf8_or_guess(data)
        text.encode()  # raises for half a surrogate pair, which some encodings let through
    except (LookupError, TypeError):
        raise GroverkitError(
            f"Unknown encoding {shown(encoding)}. Give one such as utf-8, cp1252 or shift_jis."
        ) from None
    except ValueError as error:
        raise GroverkitError(
            f"The file is not valid {encoding} ({error}). Give its encoding, or save it as UTF-8."
        ) from None
    document = Document(name, _cleaned(text), guessed=bool(guessed_line))
    if guessed_line:
        document.warn(
            f"Line {guessed_line} is not UTF-8, so the file is read as Windows-1252. "
            "If names look wrong, give its encoding (--encoding)."
        )
    return document


def _cleaned(text: str) -> str:
    """Return text with plain line ends and characters, or raise if it is empty or damaged."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").rstrip("\x1a")  # DOS ends files so
    for typed, meant in _TYPED.items():
        text = text.replace(typed, meant)
    within(text.count("\n"), MAX_LINES, "lines")
    if "\0" in text:
        raise at_line(
            text.count("\n", 0, text.index("\0")) + 1,
            "there is a NUL byte, so the file is damaged or not text. Save it again as UTF-8.",
        )
    _refuse_broken_cells(text)
    if "```" in text:
        text = _CODE_FENCE.sub("", text)
    if not text.strip():
        raise GroverkitError("The file is empty. Give one that holds a problem.")
    return unified(text, "NFC")


def _refuse_broken_cells(text: str) -> None:
    """Raise for a spreadsheet's error such as #N/A, which would pass for the start of a comment.

    Within a real comment it does no harm.
    """
    if not _BROKEN_CELL.search(text):
        return
    for number, line in enumerate(text.split("\n"), 1):
        if (broken := _BROKEN_CELL.search(line)) and not _COMMENT.match(line):
            cause = f"{broken[0]} is a spreadsheet's error. Mend that cell and save again."
            raise at_line(number, cause)


def unpacked(data: bytes) -> bytes:
    """Return the content of a compressed file, up to `MAX_BYTES` + 1, and other data as it is."""
    for magic, unpacker in _UNPACKERS.items():
        if data.startswith(magic) and len(data) <= MAX_BYTES:
            try:
                with unpacker(io.BytesIO(data)) as file:
                    return file.read(MAX_BYTES + 1)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise GroverkitError(
                    f"The compressed file is damaged ({error}). Fetch or compress it again."
                ) from None
    return data


def _wide_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 and UTF-32 by their mark, or UTF-16 by the zeros beside ASCII letters."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:4096:2], data[1:4096:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        # Over half of the bytes on one side are zero, and under a quarter on the other.
        if 2 * zeros.count(0) > len(zeros) and 4 * others.count(0) < len(others):
            return encoding
    return None


def _utf8_or_guess(data: bytes) -> tuple[str, int]:
    """Return the text, and the first line that is not UTF-8 or else 0."""
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode(), 0
    except UnicodeDecodeError as error:
        # Bytes that Windows-1252 lacks become private characters, so that names stay distinct.
        strays = {
            0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(0xE000 + byte)
            for byte in range(0x80, 0x100)
        }
        # "surrogateescape" decodes a stray byte b as the character 0xDC00 + b.
        text = data.decode(errors="surrogateescape").translate(strays)
        return text, data.count(b"\n", 0, error.start) + 1
