"""The keys by which a word of a vocabulary is found from other spellings of it.

Two words one slip apart become the same when each loses at most one letter, so engines need only exact look-ups.
"""

from analyzers.spelling.channel import channel
from analyzers.spelling.scripts import in_latin_letters, is_cyrillic
from analyzers.spelling.sounds import blurred, blurred_sounds, roots, skeleton, sound

SHORTEST_MISSPELT = 3
_LONGEST_MISSPELT = 24
_READINGS_INDEXED = 2
_LOOSE_START = 4


def clipped(word: str) -> set[str]:
    """The blurred sounds of the word with each letter in turn left out."""
    if not SHORTEST_MISSPELT <= len(word) <= _LONGEST_MISSPELT:
        return set()
    if is_cyrillic(word):
        return set(blurred_sounds([word[:at] + word[at + 1 :] for at in range(len(word))]))
    whole = blurred(sound(word))
    return {whole[:at] + whole[at + 1 :] for at in range(len(whole))}


def index_keys(word: str, scope: str) -> list[str]:
    """`scope` is the letter of the vocabulary."""
    if word.isdigit():
        return [f"b{scope}:{word}"]
    spoken = {sound(word)}
    if not is_cyrillic(word):
        readings = channel("transcribed", "cyrillic").likeliest(in_latin_letters(word), _READINGS_INDEXED)
        spoken.update(sound(reading) for reading, _ in readings)
    keys = {f"d{scope}:{key}" for key in clipped(word)}
    for one in spoken:
        keys.update([f"b{scope}:{blurred(one)}", f"k{scope}:{skeleton(one)}"])
        keys.update([f"r{scope}:{root}" for root in roots(one)])
    return sorted(keys)


def loose_keys(spoken: str, scope: str) -> list[str]:
    """Shared by words that begin alike or differ in one consonant, whatever their vowels. Too many for every word."""
    consonants = skeleton(spoken)
    keys = [f"s{scope}:{blurred(spoken)[:_LOOSE_START]}", f"l{scope}:{consonants}"]
    if len(consonants) > 3:
        keys += [f"l{scope}:{consonants[:at] + consonants[at + 1 :]}" for at in range(len(consonants))]
    return keys


def sound_key(spoken: str, scope: str) -> str:
    return f"b{scope}:{spoken if spoken.isdigit() else blurred(spoken)}"


def root_keys(spoken: str, scope: str) -> list[str]:
    return [f"r{scope}:{root}" for root in roots(spoken)]


def skeleton_key(spoken: str, scope: str) -> str:
    return f"k{scope}:{skeleton(spoken)}"


def slip_keys(word: str, scope: str) -> list[str]:
    """Held by the words one letter longer, shorter or different, or with two letters swapped."""
    shorter = clipped(word)
    if not shorter:
        return []
    return [f"d{scope}:{blurred(sound(word))}", *[f"{kind}{scope}:{key}" for key in shorter for kind in "bd"]]
