"""What a heading or a cell says beside its name or number: a currency, a multiplier, a percent."""

import re
import unicodedata
from functools import lru_cache

# ISO 4217 in full would take TOP, ALL and CUP for money, and any three letters would take TON.
_CODES = (
    "AED ARS AUD AZN BAM BDT BGN BHD BOB BRL BYN CAD CHF CLP CNY COP CRC CZK DKK DOP DZD EGP ETB "
    "EUR GBP GEL GHS GTQ HKD HRK HUF IDR ILS INR IQD IRR ISK JOD JPY KES KRW KWD KZT LKR MAD MKD "
    "MMK MNT MXN MYR NGN NOK NPR NZD OMR PEN PHP PKR PLN PYG QAR RMB RON RSD RUB SAR SEK SGD THB "
    "TND TRY TWD TZS UAH UGX USD UYU UZS VND XAF XOF ZAR"
)
_SIGNS = "$¢£¤¥֏؋৳฿៛﷼￠￡￥￦\u20a0-\u20c0元円圆원"
_SHORT = r"zł|Kč|Ft|lei|kr|Kr|S?Fr|Rs|Rp|RM|R|TL|KSh|Ksh|S/|руб|р|грн|лв|дин|đ|[Ee]uros?"
_LETTER = r"[^\W\d_]"
CURRENCY = re.compile(
    rf"(?:US|HK|CN|NT|NZ|AU|CA|MX|JP|[ACRS])?[{_SIGNS}]"
    rf"|(?<!{_LETTER})(?:{_CODES.replace(' ', '|')}|(?:{_SHORT})\.?)(?!{_LETTER})"
)

_MONEY = rf"(?:[{_SIGNS}]|us\$|{_CODES.lower().replace(' ', '|')}|euros?|dollars?|yuan|kr|zł|kč)"
_MEASURES = (
    r"t|tons?|tonnes?|tonnen|kg|lbs?|l|lit(?:re|er)s?|m3|gal|bbl|units?|pallets?|km|mi|m|miles?"
    r"|kilomet(?:re|er)s?|met(?:re|er)s?|deg(?:rees)?|people|persons?|round|year|month|week|day"
)
_MULTIPLIERS = (
    r"thousands?|millions?|billions?|hundreds|lakhs?|crores?|tausend|tsd|mio|mill|mln|mld|mrd|mn|bn"
    r"|millionen|milliers?|miles de|millones|milhares|milh[õo]es|migliaia|mila|milioni|duizend"
    r"|miljoen|tys|tis|tkr|mkr|тыс|млн|ribu|juta"
)
_WORD_START, _WORD_END = rf"(?<!{_LETTER})", rf"(?!{_LETTER})"
_MULTIPLIER = re.compile(
    rf"{_WORD_START}(?:{_MULTIPLIERS}){_WORD_END}|(?<![\d.,])(?:1[.,' ]?)?000|10\s*(?:\^|\*\*)\s*\d"
    rf"|1e\+?0?[2-9]|[x×]\s*10\d|[万萬亿億만]|[千百](?![克米瓦分])|{_WORD_START}k{_WORD_END}"
    rf"|{_WORD_START}(?:k|t|m|mm|mil|b)[\s.-]?{_MONEY}(?![a-z])"
    rf"|{_MONEY}[\s.-]?(?:k|m|mm|mil|b|cr){_WORD_END}(?!\d)"
    rf"|{_WORD_START}(?:kt|ktons?|ktonnes?|kilotons?|kilotonnes?|mbbl|mmbbl|kbbl){_WORD_END}"
)
_BARE_MILLION = re.compile(r"(in )?(m|mm|mil|cr)\.?( per .*|/.*)?")
_PERCENT = re.compile(
    rf"%|百分|{_WORD_START}(?:per ?cent(?:age)?s?|pct|pro[zc]ent|pour ?cent(?:age)?|por ?cien?to"
    rf"|porcentaje|percentuale){_WORD_END}"
)
_PER_MILLE = re.compile(r"‰|per ?mille?\b|pro ?mille|千分")
_UNIT_WORD = re.compile(
    rf"in|en|per|pro|par|of|de|x|k|mm?|[%‰°]|'?1?0+s?|{_MEASURES}|{_MULTIPLIERS}|kt"
    rf"|(?:k|t|m|mm)?{_MONEY}(?:k|m|mm|bn)?|per ?cent|pct|prozent|[万千]元?"
)


@lru_cache(1024)
def _folded(text: str) -> str:
    text = re.sub("10([³⁶⁹⁴])", r"10^\1", text)
    return unicodedata.normalize("NFKC", text).casefold().replace("_", " ")


def has_multiplier(unit: str, *, of_money: bool = False) -> bool:
    """Whether a unit such as kEUR or '000 t scales numbers. An m alone does so only in money."""
    text = _folded(unit)
    if _PER_MILLE.search(text):
        return False
    return bool(_MULTIPLIER.search(text) or (of_money and _BARE_MILLION.fullmatch(text)))


def parts_of(unit: str) -> int:
    """100 for a unit of percent, 1000 for per mille, and else 1."""
    text = _folded(unit)
    return 1000 if _PER_MILLE.search(text) else 100 if _PERCENT.search(text) else 1


def is_unit(text: str) -> bool:
    """Whether text holds nothing but the words of a unit, as "in kEUR per t" does."""
    words = re.split(r"[\s,./:;()\[\]-]+", _folded(text))
    return any(words) and all(_UNIT_WORD.fullmatch(word) for word in words if word)


@lru_cache(1024)
def split_unit(heading: str) -> tuple[str, str]:
    """A heading's name, and a unit that follows with no brackets: "Rent in kEUR", "capacity_t"."""
    if len(heading) > 80:
        return heading, ""
    for gap in re.finditer(r"[\s_,/:]+|(?<=[a-z])(?=[%‰$€£¥])", heading):
        name, rest = heading[: gap.start()], heading[gap.end() :]
        if name and (is_unit(rest) or re.match(r"in\s+\S", rest, re.IGNORECASE)):
            return name, re.sub(r"^(in|en)[\s_]+", "", rest, flags=re.IGNORECASE)
    return heading, ""
