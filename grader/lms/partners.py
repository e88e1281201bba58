"""Students who handed in nothing themselves, but are named at the top of another's work."""

import re
from collections.abc import Collection, Iterator, Sequence

from grader.lms.matching import Claim, Match, MatchedBy
from grader.lms.people import Person, folded, words_of
from grader.lms.roster import Roster

NO_PARTNER = "no partner"
"""What the log keeps when staff say that someone who is named has no share in the work."""

# What may stand among the authors' names. Any other word, such as `thanks`, may mean that one is no author.
_AMONG_AUTHORS = re.compile(
    r"(?:name|student|id|no|nr|number|matric|group|team|member|partner|author)s?|and|und|et|en|[a-z]"
)


def partners_in(claim: Claim, author: Person, roster: Roster, absent: Collection[Person]) -> Iterator[Match]:
    """A partner is certain only if they sign as the author does, with a name and a number."""
    in_the_name = [] if claim.sender.system else roster.numbered_in(claim.id)
    numbered = [*roster.numbered_in(claim.heading), *(in_the_name if len(in_the_name) > 1 else [])]
    named = [one for one in roster.named_in(claim.heading) if _stands_whole(one.name, claim.heading)]
    signed = [one for one in named if one in numbered]
    # `Ann Lee` is in `Mary Ann Lee`, and a namesake's name is the author's own.
    known = [words_of(one.name) for one in (author, *numbered)]
    others = [one for one in named if not any(words_of(one.name) <= name for name in known)]
    is_a_list = author in signed and _only_lists(signed, claim.heading, roster)
    for person in dict.fromkeys([*numbered, *others]):
        if person in absent and is_a_list and person in signed:
            yield Match(person, MatchedBy.HEADING, partner_of=claim.id)
        elif person in absent:
            doubt = f"they handed in nothing, but the work of {author} names them, so they may share it"
            yield Match(person, doubt=doubt, partner_of=claim.id)


def _stands_whole(name: str, text: str) -> bool:
    """`Sam Park` is not in `Sam Lee and Ann Park`."""
    wanted, words = words_of(name), re.findall(r"[^\W\d_]+", folded(text))
    return any(set(words[n : n + len(wanted)]) == wanted for n in range(len(words)))


def _only_lists(people: Sequence[Person], heading: str, roster: Roster) -> bool:
    lines = heading.split("\n")
    signed = [n for n, line in enumerate(lines) if roster.numbered_in(line) or roster.named_in(line)]
    if not signed:
        return False
    theirs = words_of(" ".join(text for one in people for text in (one.name, *one.ids().values())))
    rest = words_of(" ".join(lines[signed[0] : signed[-1] + 1])) - theirs
    return all(map(_AMONG_AUTHORS.fullmatch, rest))
