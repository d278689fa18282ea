import pkgutil
import re
import runpy
from pathlib import Path

from loads.catalogue import STANDARDS, clause_notes, clause_order, formulas

GENERATOR = Path(__file__).parents[2] / "docs" / "generate" / "clauses.py"


def test_the_page_of_clauses_is_current():
    generator = runpy.run_path(str(GENERATOR))
    page = generator["PAGE"].read_text(encoding="utf-8")
    assert page == generator["render"](), "run python docs/generate/clauses.py"


def test_every_standard_has_formulas_and_notes():
    assert {formula.source for formula in formulas()} >= set(STANDARDS.values())
    assert {note.source for note in clause_notes()} >= set(STANDARDS.values())


def test_a_clause_done_elsewhere_names_functions_that_exist():
    tagged = {formula.name for formula in formulas()}
    for note in clause_notes():
        if note.status == "done":
            names = re.findall(r"`([\w.]+)`", note.note)
            assert names, note
            assert all(name in tagged or callable(pkgutil.resolve_name(name)) for name in names), note


def test_chapters_sort_by_number_and_before_appendices():
    clauses = ["(3.3.3-1)", "table 9.0.3", "10.2, 10.4", "tables C.5, C.6", "table C.10", "E.0.4", "(附2.1)"]
    assert sorted(set(clauses), key=clause_order) == clauses
