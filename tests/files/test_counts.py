"""Merging a stock count into a kit."""

import csis_tui
from tests.files.tables import imported, preview_of, problem_of

KIT = csis_tui.new(
    "kit",
    name="Kit",
    parts=[
        {"id": id, "demand_rate": 0.001, "stock": 1}
        for id in ("5895000395486", "0660004098966", "AB-12")
    ],
)


def stock(kit):
    return [row["stock"] for row in kit.rows("parts")]


def test_a_count_changes_only_stock_and_lists_what_did_not_match(tmp_path):
    content = "NSN,Noun,Qty\n5895-00-039-5486,Other,4\n660004098966,,0\n999,,2\n"
    found = preview_of(tmp_path, content, KIT)
    changes = {"parts.5895000395486.stock": 4, "parts.0660004098966.stock": 0}
    assert found.merged
    assert found.data_sets == (KIT.with_values(changes),)
    assert found.warnings == (
        "Matched despite their leading zeros: 660004098966 as 0660004098966.",
        "Not in the kit, and left out (1): 999 (row 4).",
        "In the kit but not counted, stock kept (1): AB-12.",
    )


def test_an_empty_count_is_not_zero(tmp_path):
    found = preview_of(tmp_path, "NSN,Count\nab12,\n5895000395486,2\n", KIT)
    assert stock(found.data_sets[0]) == [2, 1, 1]
    assert "Listed with an empty count (1): ab12 (row 2)." in found.warnings


def test_parts_not_counted_can_be_set_to_zero(tmp_path):
    assert stock(imported(tmp_path, "NSN,Count\nAB-12,3\n", KIT, uncounted="zero")) == [0, 0, 3]


def test_a_part_counted_twice_needs_a_choice(tmp_path):
    content = "NSN,On hand\nAB-12,3\nAB-12,4\n"
    assert "AB-12 (rows 2, 3)" in problem_of(tmp_path, content, KIT)
    assert stock(imported(tmp_path, content, KIT, repeats="add"))[2] == 7
    assert stock(imported(tmp_path, content, KIT, repeats="last"))[2] == 4


def test_an_id_that_fits_two_parts_is_refused(tmp_path):
    kit = KIT.with_value("parts.5895000395486.id", "A-B12")
    assert "could be any of A-B12, AB-12" in problem_of(tmp_path, "NSN,Count\nAB12,3\n", kit)


def test_a_count_for_another_kit_is_refused(tmp_path):
    assert 'No counted id is in "Kit"' in problem_of(tmp_path, "NSN,Count\n1,3\n", KIT)


def test_a_full_parts_list_is_a_new_kit_though_one_is_open(tmp_path):
    assert not preview_of(tmp_path, "NSN,MTBF,Stock\nAB-12,100,3\n", KIT).merged


def test_the_changes_are_listed_largest_first_to_show_up_a_miscount(tmp_path):
    found = preview_of(tmp_path, "NSN,Count\nAB-12,0\n5895000395486,40\n0660004098966,1\n", KIT)
    assert found.lines[1:3] == ("5895000395486: 1 to 40", "AB-12: 1 to 0")
