"""A Cyrillic heading in the standard romanisations."""

from analyzers.spelling.scripts import in_russian_letters, is_cyrillic

SCHEMES = {
    "ALA-LC": "ALA_LC",
    "ISO 9": "GOST_779",
    "GOST 7.79 B": "GOST_779_ALT",
    "BGN/PCGN": "BGN_PCGN",
    "UN 1987": "UNGEGN_1987",
    "Scholarly": "SCIENTIFIC",
    "Passport": "ICAO_DOC_9303",
}
_LATIN_YO = str.maketrans("ёЁ", "ëË")  # iuliia leaves the Cyrillic letter where a scheme has ë


def romanisations(text: str) -> dict[str, str]:
    """By the scheme's name; empty for a text with no Cyrillic. Letters that Russian lacks go by the nearest it has."""
    if not any(map(is_cyrillic, text)):
        return {}
    import iuliia

    russian = "".join(
        in_russian_letters(letter.lower()).capitalize() if letter.isupper() else in_russian_letters(letter)
        for letter in text
    )
    return {name: getattr(iuliia, scheme).translate(russian).translate(_LATIN_YO) for name, scheme in SCHEMES.items()}
