"""The tally, the claims and the scorecard, on made-up cells."""

from xml.etree import ElementTree

import numpy as np
import pytest
from bs4 import BeautifulSoup

from erpt_widgets.cli import main
from erpt_widgets.errors import OptionError
from erpt_widgets.papers import scorecard
from erpt_widgets.papers.cells import Basis, TableCell, TableGroup
from erpt_widgets.papers.claims import Address, Claim, verdict_of
from erpt_widgets.papers.replication import PaperReplication
from tests.support import HOSTILE

CELLS = [  # table, row, published, ours, tolerance, evidence
    ("Table 1", "near", 1.0, 1.05, 0.1, "data"),
    ("Table 1", "far", 1.0, -2.0, 0.1, "data"),
    ("Table 1", "small", 0.05, 0.06, 0.1, "data"),
    ("Table 1", "small and far", -0.05, 0.2, 0.1, "data"),
    ("Table 1", "another sample", 0.0, 1.0, None, "data"),
    ("Table 1", "missing", 0.05, np.nan, 0.1, "data"),
    ("Table 1", "unprinted", np.nan, 3.0, 0.1, "data"),
    ("Table 1", "far", 1.0, 1.0, 0.1, "fitted"),
    ("Table 2", "near", 5.0, 5.0, 0.1, "simulated"),
    ("Table 3", "near", 5.0, 6.0, 0.1, "printed"),
]


def positive(cells):
    return verdict_of(*(cell.ours > 0 for cell in cells.values())), "we looked."


def claim(*rows, table="Table 1", words="It is positive."):
    return Claim("Positive", words, "units", {x: Address(table, x, "c") for x in rows}, positive)


CLAIMS = (
    claim("near", "unprinted", words=HOSTILE[0]),
    claim("near", "far"),
    claim("far"),
    claim("missing"),
    claim("near", table="Table 2"),
)


def replication(tables=None):
    cells = [TableCell(t, row, "c", *x, Basis(kind, kind)) for t, row, *x, kind in CELLS]
    group = TableGroup(("Table 1", "Table 2", "Table 3"), lambda: cells, ("A note.",))
    return PaperReplication._of("Smith (2000)", [group], CLAIMS, tables)


def test_the_tally_keeps_kinds_of_evidence_and_easy_matches_apart():
    by_evidence, by_table = replication().summary().tables
    assert by_evidence.rows == (
        ("Re-estimated from data", "1", "1", "1 of 2", "2"),
        ("Simulated afresh", "1", "", "", ""),
        ("Recomputed from printed figures", "", "1", "", ""),
        ("Fitted to the paper's figures", "1", "", "", ""),
    )
    assert by_table.rows[0] == ("Table 1: data", "1", "1", "1 of 2", "2")
    frame = replication().to_frame()
    assert len(frame) == len(CELLS) - 1
    assert frame.query("admits_zero")["item"].tolist() == ["small, c", "small and far, c"]


def test_a_claim_is_judged_on_fresh_figures_and_not_on_fitted_ones():
    assert replication().claims()["verdict"].tolist() == [
        *("replicates", "replicates in part", "does not replicate", "not tested", "replicates")
    ]


def test_some_tables_give_some_claims_and_say_so():
    part = replication("Table 2")
    assert len(part.claims()) == 1
    for text in str(part), part._repr_html_():
        assert "needed for 4 of the 5 main claims" in text
    with pytest.raises(OptionError, match="none of the main claims"):
        replication("Table 3").plot()
    assert "<img" not in replication("Table 3")._repr_html_()


def test_the_chart_has_a_bar_for_each_figure_that_exists_and_the_verdict():
    panels = replication().plot().axes
    heights = [[bar.get_height() for bar in ax.patches] for ax in panels]
    assert heights == [[1, 1.05, 3], [1, 1, 1.05, -2], [1, -2], [0.05], [5, 5]]
    assert {"Does not replicate", "1.00", "−2.00"} <= {text.get_text() for text in panels[2].texts}


def test_a_notebook_leads_with_the_claims_and_folds_the_rest():
    page = BeautifulSoup(replication()._repr_html_(), "html.parser")
    assert [image["src"][:15] for image in page.select("img")] == ["data:image/png;"]
    assert page.text.index(HOSTILE[0]) < page.text.index("Re-estimated from data")
    assert "A note." in page.details.text


def test_the_scorecard_opens_with_an_overview_and_links_to_a_chart_beside_it(tmp_path):
    page, chart = tmp_path / "my card.md", tmp_path / "my card/smith.svg"
    scorecard.prepare(page, ["smith"])
    scorecard.write(page, {"smith": replication()}, "erpt")
    text, first = page.read_text(encoding="utf-8"), chart.read_bytes()
    claims = "2 replicate, 1 replicates in part, 1 does not replicate, 1 not tested"
    order = [
        f"| Smith (2000) | {claims} | 1 of 2 | 1 of 1 | 0 of 1 | 1 of 1 |",
        "3. It is positive. **Does not replicate:** we looked.",
        "](my%20card/smith.svg)",
        "| Re-estimated from data | 1 | 1 | 1 of 2 | 2 |",
        "<details>",
        "- A note.",
    ]
    assert sorted(order, key=text.index) == order
    assert "Does not replicate" in "".join(ElementTree.fromstring(first).itertext())
    scorecard.write(page, {"smith": replication()}, "erpt")
    assert chart.read_bytes() == first


def test_a_file_in_the_place_of_the_charts_folder_is_refused_before_the_work(tmp_path, capsys):
    (tmp_path / "card").touch()
    assert main(["replicate", "fackler", "--scorecard", str(tmp_path / "card.md")]) == 1
    printed = capsys.readouterr()
    assert "Cannot make the folder" in printed.err
    assert not printed.out
