"""How unlike real words a text is. Bytes read in the wrong encoding give odd letters, odd case and mixed scripts.

Costs are roughly negative natural logarithms of probabilities, so those of different readings can be compared.
"""

import math
import re
import unicodedata
from functools import lru_cache
from itertools import pairwise

# In every thousand letters of Russian names and notes, and a little for its neighbours' letters.
_CYRILLIC_FREQUENCIES = {
    **{"о": 105, "а": 90, "е": 78, "и": 75, "н": 65, "с": 58, "р": 55, "т": 50, "к": 48, "в": 46, "л": 45},
    **{"м": 28, "д": 27, "у": 25, "п": 24, "я": 21, "й": 18, "г": 18, "б": 18, "ь": 16, "ы": 15, "з": 14},
    **{"ч": 12, "ш": 9, "х": 9, "ж": 7, "ц": 6, "ю": 5, "ф": 5, "щ": 3, "э": 3, "ё": 2, "ъ": 0.5},
    **{"і": 5, "ї": 1, "є": 1, "ў": 1, "ґ": 0.2, "ј": 0.5, "љ": 0.1, "њ": 0.1, "ћ": 0.2, "ђ": 0.1, "џ": 0.05},
}
_LETTER_COSTS = {
    **{letter: -math.log(count / 1000) for letter, count in _CYRILLIC_FREQUENCIES.items()},
    **dict.fromkeys("ąęėįųőűůěňțșţşğıđġḥṭṣḍẓṇṃṛẏḟŏŭĕ\ufe20\ufe21ʹʺʻʼðþœÿìòùûëïîõ", 5.0),
    **dict.fromkeys("àâãåæêôøßñíóúýāēīōūăćčłńřśšźżžĭ", 4.0),
    **dict.fromkeys("èáäöüç", 3.0),
    **dict.fromkeys("ťďľĺŕǧǎǐǒǔḱḿṕ", 7.0),
    "é": 2.3,
}
_SIGN_COSTS = {**dict.fromkeys("«»–—№’“”„…°\xa0\x98\x9c", 4.0), **dict.fromkeys("‘§©®·•€£±×′″¿¡²½\xad", 7.0)}
_ODD = 12.0
_OTHER_SCRIPT = 4.0
_IDEOGRAPH = 8.0
_VOWELS = "аеёиоуыэюяіїє"
_LATIN_VOWELS = "aeiouyæøœı"
# Each letter, and then those that usually follow it.
_USUAL_PAIRS = frozenset(
    group[0] + second
    for group in re.findall(
        r"\w+",
        "абвгдежзйклмнпрстухцчшщюя баеилорукыъ ваеиклнорсуыья гаеилнору давеиклнорсуыья ебвгдежзйклмнопрстхцчшщ"
        " ёвзлмнрт жадеикн завдеилмноруы иабвгдезийклмнопрстхцчшщюя йдкнст кавеилорсту лаеёикноуыьюя"
        " маеилнопсуыя нагдеикностуцыья обвгдежзийклмнопрстфхцчшщя паеилоруыя равгдеёжикмностуыья"
        " савеёиклмнопстуыья тавеикнорсуыья убвгдежзйклмнпрстхчшщю фаеиору хаеимнору цаеикоы чаеёикнуь"
        " шаеиклнуь щаеи ывейклмнрстхчш ьевкмнсшяю ъея эклнрт юбгджкрстчщ явгдежзклмнрстх",
    )
    for second in group[1:]
)

_WORD = re.compile(r"(?:[^\W\d_]|[\u0300-\u036f\ufe20-\ufe23])+|[^\x00-\x7f]")
_SUBFIELD_CODE = re.compile(r"(?:\x1f|\$\$?|[|^\\])[^\W\d]")
_SIGN_IN_WORD = re.compile(r"(?<=[^\W\d])[^\w\x00-\x7f\u0300-\u036f\ufe20-\ufe23’–—\xa0\xad\x98\x9c]+[^\W\d]")
_LONGEST_WORD = 60


def oddness(text: str) -> float:
    text = _SUBFIELD_CODE.sub(" ", text)
    words = _WORD.findall(text)
    cost = sum(_word_cost(word[:_LONGEST_WORD]) for word in words) + 5 * len(_SIGN_IN_WORD.findall(text))
    return cost + 4 * text.islower()  # names have capitals


@lru_cache(maxsize=20_000)
def _word_cost(word: str) -> float:
    if word.isascii():
        return 0.0
    if word in _SIGN_COSTS:
        return _SIGN_COSTS[word]
    letters = word.lower()
    cost = sum(_letter_cost(letter) for letter in letters if not letter.isascii())
    for first, second in pairwise(word):
        if first.isascii() and second.isascii():
            continue
        if first.islower() and second.isupper():
            cost += 8
        if _is_cyrillic(first) != _is_cyrillic(second):
            cost += 7
        elif not (_is_cyrillic(first) or first.isascii() or second.isascii() or second > "\u0370"):
            cost += 3  # accented letters seldom stand together
        elif second.isascii() and (first + second).lower() not in ("ée", "éa", "éo", "ão", "õe", "ía", "ío", "äu"):
            # Nor does an accented vowel often precede a vowel, or an accented consonant a consonant.
            cost += 2.5 * ((_base(first) in _LATIN_VOWELS) == (second.lower() in _LATIN_VOWELS))
    if len(word) > 1 and word[:2].isupper():
        cost += 2 if word.isupper() else 8
    if len(word) == 1 and letters not in "авиксоуягрдпéàôè" and word.islower():
        cost += 3
    return cost + (_spelling_cost(letters) if _is_cyrillic(word[0]) else 0)


def _letter_cost(letter: str) -> float:
    if letter in _LETTER_COSTS:
        return _LETTER_COSTS[letter]
    if unicodedata.category(letter)[0] != "L":
        return _ODD
    if "\u3000" <= letter < "\ud800":
        return _IDEOGRAPH
    return _OTHER_SCRIPT if "\u0370" <= letter < "\u0400" or "\u0530" <= letter < "\u1e00" else _ODD


def _base(letter: str) -> str:
    return unicodedata.normalize("NFD", letter.lower())[0]


def _is_cyrillic(letter: str) -> bool:
    return "\u0400" <= letter < "\u0530"


def _spelling_cost(letters: str) -> float:
    cost = 6.0 if letters[0] in "ъыь" else 3.0 if letters[0] == "й" else 0.0
    for first, second in pairwise(letters):
        if first + second in _USUAL_PAIRS:
            cost -= 0.5
        elif (first in _VOWELS and second in "ъыь") or (first not in _VOWELS and second == "й"):
            cost += 6
        elif "і" not in first + second:
            cost += 2
    return cost
