"""Who shares a piece of work: a group's members, or partners who sign it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from grader.ingest import read_file
from grader.lms.groups import shared_out
from grader.lms.matching import Claim
from grader.lms.partners import partners_in
from grader.lms.people import Person, Sender, System
from grader.lms.roster import Roster
from tests.lms.downloads import RIGHT


@given(st.lists(st.sampled_from("ABC"), min_size=1, max_size=6), st.permutations(range(1, 7)))
def test_whatever_the_groups_numbers_each_member_gets_their_own_group_s_work(groups, numbers):
    members = [(group, Person(f"Sample {n}", moodle=str(n))) for n, group in enumerate(groups, 1)]
    work = [
        (str(n), Sender(System.MOODLE, Person(name, moodle=str(n))))
        for name, n in zip("ABC", numbers, strict=False)
    ]
    shares = shared_out(work, members, [member for _, member in members])
    assert {sender.person.moodle: "ABC"[n] for n, _, sender in shares if sender.person.moodle} == {
        str(n): group for n, group in enumerate(groups, 1)
    }


ANN, BOB, TWIN, MIX = PEOPLE = (
    Person("Ann Sample", "7001"),
    Person("Bob Example", "7002"),
    Person("Ann Sample", "7003"),
    Person("Ann Example", "7004"),
)


@pytest.mark.parametrize(
    ("heading", "is_certain"),
    [
        ("Ann Sample 7001 & Bob Example 7002", True),
        ("Homework 3\nName: Ann Sample (7001)\nPartner: EXAMPLE, Bob (7002)", True),
        ("Ann Sample and Bob Example", False),
        ("Ann Sample 7001, 7002", False),
        ("Bob Example 7002", False),
        ("Ann Sample 7001\nChecked by Bob Example 7002", False),
        ("Ann Sample 7001\nThanks to:\nBob Example 7002", False),
    ],
)
def test_a_partner_is_certain_only_if_they_sign_as_the_author_does(heading, is_certain):
    [match] = partners_in(Claim("7001", Sender(), heading), ANN, Roster(PEOPLE), {BOB, TWIN, MIX})
    assert (match.person, match.doubt is None) == (BOB, is_certain)


@pytest.mark.parametrize("line", ["Ann Sample 7001 and Bob Example 7002", "Ann Sample,7001,Bob Example,7002"])
def test_a_line_of_names_and_numbers_is_a_heading_and_no_row_of_values(line):
    assert line in read_file("work.txt", f"{line}\n\n".encode() + RIGHT).heading
