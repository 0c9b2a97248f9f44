"""From bytes in any encoding to UTF-8 with plain line ends."""

import codecs
import re
import unicodedata

from .._options import Options, shown
from ..errors import ReadError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER_SCRIPTS = "cp1251 cp1253 cp1255 cp1256 cp866 koi8_r cp874 gb18030 big5 cp932 euc_jp cp949"
_STRAY = re.compile("[\udc80-\udcff]")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


def to_utf8(data: bytes, options: Options) -> bytes:
    """The text as UTF-8 without byte-order marks, each line ended by one line feed."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = encoding or options.encoding or _wide_encoding(data[:4096])
    if encoding is None and b"\0" in data.rstrip(b"\0"):
        raise ReadError("this is not text, nor a format that can be read. Save it as CSV.")
    if encoding is not None or not data.isascii():
        text = _unmarked(data, options) if encoding is None else _decoded(data, encoding)
        # macOS may store é as two characters, which look the same but would not match.
        data = unicodedata.normalize("NFC", text.replace("\ufeff", "")).encode(errors="replace")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(b"\x1a\0")  # DOS ended its files so
    return data if data.endswith(b"\n") else data + b"\n"


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, which the zero bytes of its ASCII characters give away."""
    for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be") * (b"\0" in head):
        text = head.decode(name, "replace")
        if "\0" not in text and 5 * sum(c.isascii() for c in text) > len(text):
            return name
    return None


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise ReadError(f"the encoding {encoding!r} is unknown. Try encoding='cp1252'.") from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise ReadError(
            f"line {line} is not valid {encoding}. Mend it, or pass the right encoding=."
        ) from None


def _unmarked(data: bytes, options: Options) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        pass
    declared = _DECLARED.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        name = declared[1].decode()
        return _decoded(data, "cp1252" if name.lower() == "iso-8859-1" else name)
    lines = data.splitlines(keepends=True)
    foreign = [line for line in lines if not line.isascii() and not _is_utf8(line)]
    text = data.decode(errors="surrogateescape")
    if 2 * len(_STRAY.findall(text)) < len(text) - len(text.encode("ascii", "ignore")):
        line = next(i for i, line in enumerate(lines, 1) if not _is_utf8(line))
        options.notes.append(
            f"The file is UTF-8 but for some bytes, first on line {line}, which were read as "
            "cp1252; if it has another encoding, pass encoding=."
        )
        return _STRAY.sub(
            lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252", "replace"),
            text,
        )
    encoding = _guess(b"".join(foreign[:2000])[:100_000])
    # Rows pasted together from two sources may mix UTF-8 with a Latin code page.
    mixed = encoding in _LATIN
    try:
        text = "".join(x.decode("utf-8" if mixed and _is_utf8(x) else encoding) for x in lines)
    except UnicodeDecodeError:
        text = _decoded(data, encoding)
    example = foreign[0].decode(encoding, "replace").strip()
    options.notes.append(
        f"The file is not UTF-8 and was read as {encoding}, as in {shown(example)}; "
        "if that looks wrong, pass encoding=."
    )
    return text


def _is_utf8(line: bytes) -> bool:
    try:
        line.decode()
    except UnicodeDecodeError:
        return False
    return True


def _guess(sample: bytes) -> str:
    high = sum(byte > 127 for byte in sample)
    if 2 * sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample))) > high:
        from charset_normalizer import from_bytes  # whole words are foreign: another script

        if (best := from_bytes(sample, cp_isolation=_OTHER_SCRIPTS.split()).best()) is not None:
            return best.encoding
    # Statistics cannot tell Latin code pages apart on a few names, but spelling often can.
    return min(_LATIN, key=lambda name: _oddities(sample.decode(name, "replace")))


def _oddities(text: str) -> int:
    count = 1000 * text.count("\ufffd")
    for before, letter, after in zip(" " + text, text, text[1:] + " ", strict=False):
        if not letter.isascii() and letter not in "\xa0’–—“”«»€£°":
            misplaced = letter.isupper() and before.islower()
            count += misplaced or (not letter.isalpha() and (before + after).strip().isalpha())
    return count
