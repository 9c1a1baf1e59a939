"""About a file by itself."""

from fastapi import APIRouter, Request, Response

from orderbound.sources.reading import FileKind
from orderbound_api.jobs.messages import FILE_KIND
from orderbound_api.serving.bodies import body_chunks, check_headers
from orderbound_api.serving.heavy import run_heavy

router = APIRouter(tags=["Files"])
_FILE, _EXAMPLE = {"type": "string", "format": "binary"}, "sku,on_hand,lead_time_days\n00417,12,7\n"
_BODY = {"required": True, "content": {"application/octet-stream": {"schema": _FILE, "example": _EXAMPLE}}}


@router.post(
    "/v1/file-kind",
    summary="Whether a file holds sales, items or another table",
    response_model=FileKind,
    openapi_extra={"requestBody": _BODY},
)
async def file_kind(request: Request) -> Response:
    """Takes one file in any format. Of a large CSV file, the first lines are enough."""
    settings, workers = request.app.state.settings, request.app.state.workers
    check_headers(request, settings)
    return await run_heavy(FILE_KIND, request, body_chunks(request, settings), workers)
