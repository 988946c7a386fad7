"""Files that a page hands out."""

from io import BytesIO

from django.http import FileResponse


def attachment(name: str, content: bytes, content_type: str) -> FileResponse:
    return FileResponse(
        BytesIO(content), as_attachment=True, filename=name, content_type=content_type
    )
