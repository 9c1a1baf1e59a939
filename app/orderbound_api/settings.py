"""Settings, from environment variables that start with ORDERBOUND_."""

import functools
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PositiveFloat, PositiveInt, SecretStr
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from orderbound.fields.limits import Limits

PREFIX = "ORDERBOUND_"
METRICS_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
_MIB = 2**20


def _split(value: object) -> object:
    return [part.strip() for part in value.split(",") if part.strip()] if isinstance(value, str) else value


def _as_prefix(path: str) -> str:
    return f"/{path.strip('/')}".rstrip("/")


class LimitSettings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True, hide_input_in_errors=True)

    max_body_bytes: PositiveInt = 512 * _MIB
    max_unpacked_bytes: PositiveInt = 1024 * _MIB
    max_items: PositiveInt = 2_000_000
    max_cells: PositiveInt = 50_000_000
    max_columns: PositiveInt = 20_000
    max_history: PositiveInt = 20_000
    max_quantities: PositiveInt = 100_000
    max_sample: PositiveInt = 5_000_000
    max_forecast_periods: PositiveInt = 20_000_000
    max_replayed_periods: PositiveInt = 2_000_000
    max_curve_points: PositiveInt = 20_000_000
    max_candidates: PositiveInt = 10_000
    max_nesting: int = Field(default=16, ge=4, le=100)
    max_job_memory_bytes: PositiveInt = 4096 * _MIB
    max_job_seconds: PositiveFloat = 600

    @functools.cached_property
    def limits(self) -> Limits:
        """What a job may know: no keys."""
        return Limits(**self.model_dump(include=set(LimitSettings.model_fields)))


class Settings(LimitSettings):
    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    root_path: Annotated[str, AfterValidator(_as_prefix)] = ""
    workers: PositiveInt = 1
    heavy_slots: PositiveInt = 2
    heavy_queue: int = Field(default=64, ge=0)
    heavy_wait_seconds: float = Field(default=5, ge=0)
    stall_seconds: PositiveFloat = 30
    api_keys: Annotated[list[SecretStr], NoDecode, BeforeValidator(_split)] = []
    cors_origins: Annotated[list[str], NoDecode, BeforeValidator(_split)] = []
    log_level: Literal["debug", "info", "warning", "error"] = "info"
