"""`orderbound openapi`: write the OpenAPI documents."""

import json
from pathlib import Path

from orderbound_api.main import create_app
from orderbound_api.openapi.downgrade import as_openapi_30
from orderbound_api.openapi.swagger import as_openapi_20


def write_documents(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    latest = create_app().openapi()
    older = as_openapi_30(latest)
    documents = {"openapi.json": latest, "openapi-3.0.3.json": older, "openapi-2.0.json": as_openapi_20(older)}
    for name, content in documents.items():
        (folder / name).write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n", "utf-8")
