"""The months as European languages, Turkish and Indonesian write and shorten them."""

from __future__ import annotations

import unicodedata
from functools import lru_cache

# Without accents. Croatian is left out, as its names mean other months in Polish and Czech.
_NAMES = """
january januari janvier janeiro jaenner janner enero gennaio ianuarie styczen stycznia leden ledna
    tammikuuta ocak январь января
february februari februarie fevrier fevereiro febrero febbraio luty lutego unora helmikuuta subat
    февраль февраля
march marz maerz mrz mars marzo marco maart mrt marts martie maret marzec marca marcius brezen
    brezna maaliskuuta марта
april aprile aprilie aprilis avril abril kwiecien kwietnia duben dubna huhtikuuta nisan апрель
    апреля
may mayo mai maio maggio mei maja majus kveten kvetna toukokuuta mayis маи мая
june juni junio junius junho juin giugno iunie czerwiec czerwca cerven cervna kesakuuta haziran
    июнь июня
july juli julio julius julho juillet luglio iulie lipiec lipca cervenec cervence heinakuuta temmuz
    июль июля
august augusti augustus augusztus aout agosto agustus sierpien sierpnia srpen srpna elokuuta
    agustos августа
september septembre septembrie septiembre setembro settembre szeptember wrzesien wrzesnia zari
    syyskuuta eylul сентябрь сентября
october oktober octobre octombrie octubre outubro ottobre pazdziernika rijen rijna lokakuuta ekim
    октябрь октября
november novembre novembro noviembre noiembrie listopada listopadu marraskuuta kasim ноябрь ноября
december dezember desember decembre decembrie diciembre dicembre dezembro grudzien grudnia prosinec
    prosince joulukuuta aralik декабрь декабря
"""
_MONTHS = [line.split() for line in _NAMES.replace("\n    ", " ").strip().split("\n")]
_SHORTEST = 3  # letters of an abbreviation


def plain(text: str) -> str:
    """In lower case, without accents, and with full-width characters as ordinary ones."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().replace("\u0131", "i"))
    return unicodedata.normalize("NFC", "".join(c for c in letters if not unicodedata.combining(c)))


@lru_cache(maxsize=1 << 10)
def month_of(word: str) -> int | None:
    """From 1, of a `plain` name or its start. "mar" is March, though Finnish has "marras"."""
    starts = (i for i, names in enumerate(_MONTHS, 1) if any(n.startswith(word) for n in names))
    return next(starts, None) if len(word) >= _SHORTEST and word != "jui" else None
