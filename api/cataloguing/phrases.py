"""What a check and an audit can say, by codes that are stable for programs."""

from typing import NamedTuple

from indexer.messages import N_, say


class Phrase(NamedTuple):
    code: str
    values: tuple[str, ...] = ()

    def text(self) -> str:
        return say(_WORDINGS[self.code], *self.values)


_WORDINGS = {
    # Outcomes of a check
    "exists": N_("The record exists: {}"),
    "lacks_form": N_("The record exists, but lacks this form: {}"),
    "similar": N_("Not sure: look at these records before you make a new one."),
    "new": N_("No such record was found. The heading would be: {}"),
    # Its warnings
    "homonym": N_("The name is taken by {}. Add a qualifier that tells them apart: a location, dates or a title."),
    "qualified_homonym": N_(
        "The name is shared with {}. Keep the qualifier, and see that theirs tell them from this one."
    ),
    "no_location": N_("A small place needs a location."),
    "no_term": N_("No geographic term was given. Add one unless this is a country or a region."),
    "ambiguous_term": N_("“{}” was read as {}, but may mean {}."),
    "assumed_term": N_("The term “{}” was assumed for {}."),
    "adjective": N_("If {} also goes by a noun, the noun is the heading."),
    "case_guessed": N_("“{}” was put into the nominative. Check the ending."),
    "surname_guessed": N_("“{}” was taken for the surname. Write “Surname, Forenames” to be sure."),
    "abbreviation": N_("Write out the abbreviations: {}"),
    "type_guessed": N_("The name does not show its type; the draft assumes “{}”."),
    "script": N_("The heading is not in Cyrillic, as those of the file are."),
    "no_citation": N_("No source was given: complete field {}."),
    "no_agency": N_("The cataloguing agency is unknown: complete field {}."),
    "provisional": N_("The record is still provisional."),
    "explanatory": N_("See the explanatory record {}: {}"),
    "deleted": N_("The heading {} was deleted from the file."),
    "variant_taken": N_("“{}” is not proposed, since it belongs to {}."),
    "id_taken": N_("The draft's id {} belongs to {}, so the draft was given another."),
    "by_rules": N_("By the rules the heading would be {}"),
    "unconfirmed": N_("The record {} does not show that it lies in {}."),
    # Findings of an audit
    "identical": N_("the same heading"),
    "identical_at_one_spot": N_("the same heading, within 1 km"),
    "one_spot": N_("the same name, within 1 km"),
    "other_script": N_("the same name in another script"),
    "other_convention": N_("the same name in another convention"),
    "other_wording": N_("the same name, worded differently"),
    "less_qualified": N_("the same name, and one heading only says less"),
    "same_dates": N_("the names agree, and so do the dates"),
    "homonyms": N_("they lie in different places"),
    "variant_clash": N_("the first has the variant “{}”"),
    "self_link": N_("the record links to itself"),
    "circle_broader": N_("each lies within the others"),
    "circle_replacement": N_("each is replaced by another of them"),
    "circle_later": N_("each is later than the others; right only if a name came back"),
    "note_says_earlier": N_("“{}” is coded as later, but its dated note makes it earlier"),
    "note_says_later": N_("“{}” is coded as earlier, but its dated note makes it later"),
    "parent_inside": N_("“{}” is coded as broader, but its heading puts it inside the first"),
    "both_earlier": N_("each calls the other its earlier name"),
    "both_later": N_("each calls the other its later name"),
    "both_real_name": N_("each calls the other the real name"),
    "no_such_id": N_("no record has the id {1} or the heading “{0}”"),
    "no_such_heading": N_("no single record has the heading “{}”"),
    "to_deleted": N_("the link leads to the deleted record “{}” ({})"),
    "wrong_id": N_("the link to “{}” gives the id {}, but that record's id is {}"),
    "other_heading": N_("the link names “{}”, but the record {} is “{}”"),
    "no_way_back_earlier": N_("the first gives the second as its earlier name"),
    "no_way_back_later": N_("the first gives the second as its later name"),
    "no_way_back_pseudonym": N_("the first gives the second as a pseudonym"),
    "no_way_back_real_name": N_("the first gives the second as the real name"),
    "no_way_back_related": N_("the first says “see also” the second"),
    "latin_letters": N_("“{}” has the Latin {}: write “{}”"),
    "cyrillic_letters": N_("“{}” has the Cyrillic {}: write “{}”"),
    "mixed": N_("“{}” is partly Cyrillic and partly Latin"),
    "missing": N_("missing: {}"),
    "no_source": N_("no source is cited ({})"),
}
