"""`orderbound openapi`: write the OpenAPI documents."""

import json
from pathlib import Path

from orderbound_api.schemas.document import openapi_document
from orderbound_api.schemas.downgrade import as_openapi_30


def write_documents(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    document = openapi_document()
    for name, content in (("openapi.json", document), ("openapi-3.0.3.json", as_openapi_30(document))):
        (folder / name).write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n", "utf-8")
