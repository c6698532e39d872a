"""Which encoding a text file is in."""

import codecs
import re
import unicodedata

from pipeline.core.problems import Problem, Refusal, warning
from pipeline.ingest.vocabulary import known_words

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_EAST_ASIAN = ("cp932", "gb18030", "cp950", "cp949", "euc_jp")
_OTHER_SCRIPTS = ("cp1251", "cp1253", *_EAST_ASIAN)
_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257", "cp850", "mac_roman")  # the commonest first
# The letters that each language adds to a-z. A page is plausible if one language has all its.
_ALPHABETS = (
    *("äöüß", "àâçéèêëîïôùûüœ", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé"),
    *("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľňóôšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    *("âçğıîöşûü", "ąčęėįšųūž", "āčēģīķļņšūž", "äõöüšž"),
)
_UNIT_LETTERS = "µºªø"  # met in any language, as in µm, nº and ø12
_SAMPLE_BYTES = 20_000
_REMEDY = 'If that is wrong, save the file as UTF-8, or set encoding, such as "cp1250".'


def detect_encoding(content: bytes, declared: str | None) -> tuple[str, Problem | None]:
    """The encoding, and a warning if it is a guess.

    A byte-order mark or valid UTF-8 settles it. Else `declared`, else the likeliest code page.
    """
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding, None
    head = content[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le", None
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", head.rstrip(b"\0") or head)) > len(head) / 50:
        raise Refusal(
            "The file is neither text nor a workbook, or it is corrupt.",
            "Export the readings as CSV or XLSX.",
        )
    sample = _lines_beyond_ascii(content)
    text = sample.decode("utf-8", "replace")
    faults, letters = text.count("\ufffd"), len(re.findall("[^\x00-\x7f\ufffd]", text))
    if not faults:
        return "utf-8", None
    if declared:
        return declared, None
    if letters >= 3 * faults:  # UTF-8 with a few stray bytes
        return "utf-8", _guessed("utf-8", text, "\ufffd")
    return _code_page(sample)


def _lines_beyond_ascii(content: bytes) -> bytes:
    """The first lines that show the encoding, wherever they are."""
    if content.isascii():
        return b""
    size = 10 * _SAMPLE_BYTES
    first = next(i for i in range(0, len(content), size) if not content[i : i + size].isascii())
    start = max(content.rfind(b"\n", 0, first), 0)
    lines = content[start : first + 2 * size].splitlines()
    whole = lines if first + 2 * size >= len(content) else lines[:-1] or lines
    sample = b"\n".join(line for line in whole if not line.isascii())
    return sample[: sample.find(b"\n", _SAMPLE_BYTES) % (len(sample) + 1)]


def _code_page(sample: bytes) -> tuple[str, Problem | None]:
    """The page with the most known column names, or else one in which the words are words."""
    texts = {page: _decoded(sample, page) for page in (*_LATIN, *_OTHER_SCRIPTS)}
    scores = {page: known_words(text) + text.count("µm") for page, text in texts.items() if text}
    best = [page for page, score in scores.items() if score == max(scores.values())]
    plausible = [page for page in best if _is_plausible(texts[page], page)]
    rivals = [page for page in plausible if page not in ("cp850", "mac_roman")] or plausible
    page = (rivals or best)[0]
    if len(rivals) > 1 and set(rivals) & set(_OTHER_SCRIPTS) and _comes_in_runs(sample):
        from charset_normalizer import from_bytes

        others = [page for page in rivals if page in _OTHER_SCRIPTS]
        match = from_bytes(sample, cp_isolation=others).best()
        page = match.encoding if match else others[0]
    is_settled = len({texts[page] for page in rivals}) == 1 or len(best) == 1
    return page, None if is_settled else _guessed(page, _decoded(sample, page), "[^\x00-\x7f]")


def _guessed(encoding: str, text: str, letter: str) -> Problem:
    word = re.search(rf"[^\s,;]{{0,20}}{letter}[^\s,;]{{0,20}}", text)
    example = f' It gives "{word[0]}".' if word else ""
    return warning(f"The file is not in plain UTF-8, and was read as {encoding}.{example}", _REMEDY)


def _decoded(sample: bytes, encoding: str) -> str:
    try:
        return sample.decode(encoding)
    except UnicodeDecodeError:
        return ""


def _is_plausible(text: str, page: str) -> bool:
    """Whether the text could be writing: no sign inside a word, and one language throughout."""
    for before, sign, after in re.findall(r"(?=(.)([^\x00-\x7f])(.))", f" {text} "):
        is_sign = not sign.isalpha() and sign not in "’´–·°"
        is_capital_inside = sign.isupper() and before.islower()
        breaks_word = is_capital_inside or (is_sign and after.isalpha())
        if breaks_word and before.isalpha() and page not in _EAST_ASIAN:
            return False
    if page in _OTHER_SCRIPTS:
        is_mixed = re.search(r"[a-z][^\W\x00-\x7fµ]|[^\W\x00-\x7fµ][a-z]", text)
        has_oddities = any(
            unicodedata.category(sign) in ("Co", "Cc") for sign in text if sign > "~"
        )
        is_in_words = _comes_in_runs(text.encode(page)) if page in _EAST_ASIAN else not is_mixed
        return is_in_words and not has_oddities and bool(re.search(r"[^\W\x00-\xff]", text))
    letters = {sign for sign in text.replace("İ", "").lower() if sign > "~" and sign.isalpha()}
    letters -= set(_UNIT_LETTERS)
    is_all_accents = re.search(r"[^\W\x00-\x7f]{5}", text)
    return not is_all_accents and any(letters <= set(alphabet) for alphabet in _ALPHABETS)


def _comes_in_runs(sample: bytes) -> bool:
    """Accented letters stand alone among plain ones. Other scripts make runs of such bytes."""
    runs = re.findall(rb"[\x80-\xff]+", sample)
    is_long = re.search(rb"(?:[\x81-\xfe][\x40-\xfe]){2}", sample)
    return bool(is_long) and sum(map(len, runs)) > 1.4 * len(runs)
