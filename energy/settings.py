"""The base of every table in a study file."""

from pydantic import BaseModel, ConfigDict


class Settings(BaseModel):
    """Frozen and closed to unknown keys. The docstring under a field is the key's help text."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)
