"""Tell code pages apart by whether the letters of a text could be those of one language."""

import re
from collections.abc import Sequence

_VOWEL = "aeiouyáéíóúý"
# By code page and language: where accented letters usually stand, and the letters that are also seen.
_WESTERN = (
    ("[äöü]|(?<=[aeiouäöü])ß", "éß"),  # German
    (r"é|è(?=[^\Waeiou]+e|s\b)|ê(?=[tmlcnv])|ç(?=[aou])|(?:\b|(?<=[jl]))à\b|ô(?=[tlm])|â(?=[btcgl])|(?<=[aoî])î(?=[nt])"
     r"|û(?=[tlr])|(?<=[ao])ï|œ|(?<=o)ù\b", "àë"),  # French
    ("[áéíóú]|ñ(?=[aeiouáéíóú])", "ü"),  # Spanish
    (r"[áéíóú]|ç(?=[aouãõá])|ã(?=[oe]|s?\b)|õ(?=e)|[âêô](?=[mn])|ê(?=s?\b)|\bàs?\b", "âêô"),  # Portuguese
    (r"[àìòù]\b|(?:\b|(?<=[fot]))è\b|é\b", "é"),  # Italian
    ("[åäö]", "é"),  # Swedish, Finnish
    (r"å|[æø](?=\w)|(?<=[jsrk])[æø]", "éæø"),  # Danish, Norwegian
    ("é|(?<=[aeiou])[ëï]|è(?=re|me)", "áèóöü"),  # Dutch
    (r"[áéíóúæö]|\bþ(?=[aeiouyáéíóúýæörvj])|(?<=[aeiouyáéíóúýæörgf])ð", "ý"),  # Icelandic
    (r"[äöü]|õ(?=\w)", "šž"),  # Estonian
    (r"[éíóú]|(?<![aeio])[àèò](?![aeo])|ç", "àïü"),  # Catalan
)  # fmt: skip
_LANGUAGES = {
    "cp1252": _WESTERN,
    "cp1250": (
        (r"[áéíýčřšžů]|(?<=[bdfmnptv])ě|\bú", "ďňťóú"),  # Czech
        ("[áéíýúčšžľťô]", "äďňóĺŕ"),  # Slovak
        ("[áéíóöőúüű]", ""),  # Hungarian
        (r"[ćłńóśźż]|(?<=\w)[ąę]", ""),  # Polish
        ("[čćšžđ]", ""),  # Croatian, Slovene
        (r"[ăşţ]|\bî|â(?=\w)", "î"),  # Romanian
    ),
    "cp1254": ((rf"[çıöşüİ]|(?<=[{_VOWEL}ıöü])ğ", "âî"),),  # Turkish
    "cp1257": (
        (r"[ėšūžį]|č(?=i|e)|[ąęų]\b", "ąęųč"),  # Lithuanian
        ("[āēīūšņļ]", "čģķž"),  # Latvian
        (r"[äöüšž]|õ(?=\w)", ""),  # Estonian
    ),
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
}
LATIN_PAGES = tuple(_LANGUAGES)
_COMMONEST = {"cp1251": "оеаинтсрвлкмд", "cp1253": "αάοόιίεέτσςνηήυρπκμ"}
"""About three quarters of the letters of Russian, and of Greek."""
_SIGNS = "°€£©®™²³–—“”„‘’«»\xa0"
_ANYWHERE = re.compile(r"[\x00-\x7fµºª]")


def strangeness(words: Sequence[bytes], page: str) -> float:
    """How unlike any one language the words are when they are read in this code page."""
    texts = [word.decode(page, "replace") for word in words]
    cores = [text.strip(_SIGNS).replace("’", " ").replace("\xa0", " ") for text in texts]
    # A wrong code page makes signs and capitals of accented letters.
    misshapen = sum(
        not (part.isalpha() and (part.isupper() or part[1:] == part[1:].lower()))
        for core in cores
        if len(core) > 2
        for part in core.split()
    )
    # Many pages have the same signs, so a sign counts only against a page that has a letter in its place.
    edges = sum(len(text) - len(text.strip("²³£")) for text in texts if len(text) > 3)
    lowered = " ".join(cores).replace("İ", "ı").lower()

    def foreign_letters(usual: str, seen: str) -> float:
        return sum(0.4 if letter in seen else 1 for letter in _ANYWHERE.sub("", re.sub(usual, "", lowered)))

    return misshapen + 0.5 * edges + min(foreign_letters(*language) for language in _LANGUAGES[page])


def other_alphabets(words: Sequence[bytes]) -> list[str]:
    """The Cyrillic and Greek code pages, if the words could be in them; the likelier first."""
    letters = bytes(byte for word in words for byte in word if byte > 127)
    shares = {
        page: sum(letter in common for letter in letters.decode(page, "replace").lower()) / len(letters)
        for page, common in _COMMONEST.items()
    }
    return sorted((page for page in shares if shares[page] > 0.6), key=shares.__getitem__, reverse=True)
