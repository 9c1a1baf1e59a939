import graphlib
import re

from support import ROOT


def test_the_pages_modules_import_each_other_in_no_circle():
    imports = {
        path: [(path.parent / name).resolve() for name in re.findall(r'from "(\.[^"]+)"', path.read_text("utf-8"))]
        for path in (ROOT / "app/orderbound_api/web").resolve().rglob("*.js")
    }
    assert any(imports.values())
    assert set(graphlib.TopologicalSorter(imports).static_order()) == imports.keys()
