"""Request bodies."""

from typing import Annotated, Any, Literal, TypeVar

from fastapi import Depends, HTTPException, Request
from pydantic import BaseModel, ConfigDict, ValidationError

from morphohub.design.keys import explain, parse_value
from morphohub.geometry.readers.compas_json import parse_json
from morphohub.geometry.text_files import decode

LARGEST_BODY_BYTES = 64_000_000

Model = TypeVar("Model", bound=BaseModel)


class DesignRequest(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    buildings: list[Any]
    """COMPAS JSON: boxes, meshes or polyhedra."""
    context: list[Any] | None = None
    """COMPAS JSON of what shades them. Without it, the served study's context applies."""
    engine: str | None = None
    weather: str | None = None
    """The path of an EPW file on the server's machine."""
    set: dict[str, Any] | None = None
    """Study keys, such as `{"hub.target": 0.9}`."""
    include: list[Literal["mesh", "hourly"]] = []
    """`mesh` adds the painted mesh, its legend and the PV surfaces; `hourly` adds demand and dispatch."""

    def study_keys(self) -> dict[str, Any]:
        keys = {key: parse_value(v) if isinstance(v, str) else v for key, v in (self.set or {}).items()}
        named = {"demand.engine": self.engine, "site.weather": self.weather}
        return keys | {key: value for key, value in named.items() if value}


class Error(BaseModel):
    error: str


async def _read_body(request: Request) -> bytes:
    too_large = HTTPException(413, f"the request is larger than {LARGEST_BODY_BYTES // 1_000_000} MB.")
    if int(request.headers.get("content-length", 0)) > LARGEST_BODY_BYTES:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > LARGEST_BODY_BYTES:
            raise too_large
    return bytes(body)


Body = Annotated[bytes, Depends(_read_body)]
"""Unparsed, so that a large body is decoded in a worker thread and cheap routes keep answering."""


def parse_body(body: bytes, model: type[Model]) -> Model:
    try:
        return model.model_validate(parse_json(decode(body), "the request"))
    except ValidationError as error:
        raise explain(error, model, " in the request", "field") from None


def documented(model: type[BaseModel]) -> dict[str, Any]:
    """Route arguments that describe a `Body` and its refusal in OpenAPI."""
    content = {"application/json": {"schema": model.model_json_schema()}}
    return {
        "openapi_extra": {"requestBody": {"required": True, "content": content}},
        "responses": {400: {"model": Error, "description": "Bad input"}},
    }
