"""What each departure from plain typing costs, in points of a record's rank.

A town ranks some 80 points above a village. So a town reached by an unusual spelling still comes before the villages
spelt as typed, and a town reached by a typo comes after them.
"""

UNFINISHED_SPELLING = 18
"""`Z` on the way to `Zh`."""
UNUSUAL_SPELLING = 24
"""`ch` for х; also `Е` typed where the record has `Э`."""
SPLIT_SPELLING = 36
"""`sh` as two sounds."""
TRANSLATION = 20
"""`Moscow`, `Leo`, `ХМАО`."""
UNFINISHED_TRANSLATION = 40
OTHER_CASE = 30
TRANSCRIBED = 45
"""`Churchi`, as Russian would write it."""
ACRONYM = 10
ACRONYM_IN_SMALL_LETTERS = 40
WORD_BEYOND_ACRONYM = 10
"""Each word of the name that the acronym leaves out."""
VARIANT = 50
"""Enough to put Щёкино before Кемерово, once Щегловск."""
LATER_WORD = 55
UNFINISHED_WORD = 4
"""The typist has moved on to the next word, and this one is not whole."""
IN_CONTEXT = 15
"""The word is not in the name, but says where the record is."""
KINDRED_TERM = 30
"""`дер.` was typed, and this is a село."""
NO_TERM = 50
"""`оз.` was typed, and the record does not say what it is."""
OTHER_TERM = 150
"""`оз.` was typed, and this is no lake."""
LATIN_LAYOUT = 70
CYRILLIC_LAYOUT = 110
"""Dearer, as Cyrillic on the screen is seldom a mistake."""
TYPO = 110
AT_THE_END = 60
"""The words before the name are taken for something else: `карта твери`."""

WHOLE_FIRST_WORD = -6
WHOLE_NAME = -20
