"""A file's bytes, and its text in whatever encoding it was saved."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from factorwise.core.limits import MAX_FILE_BYTES
from factorwise.core.messages import InputError, msg

# The longer marks first: UTF-32's begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1257",
    "mac-roman",
    "cp850",
    "iso8859-2",
    "iso8859-15",
    "koi8-r",
    "cp866",
    "cp932",
    "gb18030",
    "cp950",
    "cp949",
    "euc-jp",
    "cp1255",
    "cp1256",
    "cp874",
)
_SAMPLE_BYTES = 50_000
# UTF-8 to which another program has added a few bytes of its own code page.
_MIXED = "mixed"
_STRAY = re.compile("[\udc80-\udcff]")


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            # A pipe states no size.
            size = path.stat().st_size or MAX_FILE_BYTES
            content = file.read(size + 1) if size <= MAX_FILE_BYTES else None
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else str(error)
        message = msg(
            "Could not read {name}: {cause}. Check its name and place.", name=str(path), cause=cause
        )
        raise InputError(message) from error
    if content is None or len(content) > MAX_FILE_BYTES:
        raise too_large(path.name)
    return content


def too_large(name: str) -> InputError:
    limit = MAX_FILE_BYTES // 10**6
    return InputError(msg("{name} is over {limit} MB unpacked. Make it smaller.", name=name, limit=limit))


def decoded(
    content: bytes, name: str, encoding: str | None = None, words: Iterable[str] = ()
) -> tuple[str, str]:
    """The text and its encoding. `words` that the text should hold tell one code page from another."""
    encoding = encoding or _unicode_encoding(content) or _code_page(content, words)
    if encoding == _MIXED:
        content, encoding = _mended(content), "utf-8"
    try:
        text = content.decode(encoding)
    except (UnicodeError, LookupError):
        message = msg("{name} is not {encoding} text. Save it as UTF-8.", name=name, encoding=encoding)
        raise InputError(message, ("encoding",)) from None
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            msg("{name} is damaged at line {line}, or is not text. Save it again.", name=name, line=line)
        )
    return text, encoding


def _unicode_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + 2 and content[:8].count(0):
        return "utf-16-be" if even > odd else "utf-16-le"
    if _reads_as(content, "utf-8"):
        return "utf-8"
    text = content[:_SAMPLE_BYTES].decode("utf-8", "surrogateescape")
    is_mixed = len(re.findall("[\xa0-\u017f]", text)) >= max(1, len(_STRAY.findall(text)))
    return _MIXED if is_mixed or content.startswith(codecs.BOM_UTF8) else None


def _mended(content: bytes) -> bytes:
    text = content.decode("utf-8", "surrogateescape")
    return _STRAY.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text).encode()


def _reads_as(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeError:
        return False
    return True


def _code_page(content: bytes, words: Iterable[str]) -> str:
    def plain(text: str) -> str:
        return unicodedata.normalize("NFKC", text).casefold()

    sample = content[:_SAMPLE_BYTES]
    telling = {plain(word) for word in words if not word.isascii()}
    texts = {page: plain(sample.decode(page, "replace")) for page in CODE_PAGES if telling}
    hits = {page: sum(word in text for word in telling) for page, text in texts.items()}
    likely = sorted((page for page in hits if hits[page]), key=lambda page: -hits[page])
    # Western text has its accents singly or in pairs, and statistics on so few would only mislead.
    if not likely and re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x9f][\x40-\xff]){2}", sample):
        from charset_normalizer import from_bytes

        whole_lines = sample if sample == content else sample.rpartition(b"\n")[0]
        likely = [match.encoding for match in from_bytes(whole_lines, cp_isolation=list(CODE_PAGES))]
    return next(page for page in (*likely, "cp1252", "mac-roman") if _reads_as(content, page))
