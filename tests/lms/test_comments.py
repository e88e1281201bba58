"""Our line of feedback can be taken out of a comment again."""

from hypothesis import given
from hypothesis import strategies as st

from grader.lms.comments import Comment, without_ours


@given(st.text("ab .0124/\n", max_size=12), st.integers(0, 2400), st.text("ab.1", max_size=5), st.booleans())
def test_taking_our_comment_out_leaves_every_word_of_theirs(before, hundredths, after, tagged):
    score = hundredths / 100
    ours = Comment(f"{score:g}", "24", "1 slip. It cost 0.5.", "K7QM3X")
    kept = without_ours(f"Note {before}{ours.html() if tagged else ours}{after}", [score])
    assert "".join(kept.split()) == "".join(f"Note {before}{after}".split())
