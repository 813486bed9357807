import ast
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_no_two_classes_share_a_name():
    sources = (
        path.read_text(encoding="utf-8") for top in ("core", "gui") for path in (ROOT / top).rglob("*.py")
    )
    classes = (
        node for source in sources for node in ast.parse(source).body if isinstance(node, ast.ClassDef)
    )
    counts = Counter(node.name.lstrip("_") for node in classes)
    assert counts["Fleet"] == 1 and [name for name, count in counts.items() if count > 1] == []
