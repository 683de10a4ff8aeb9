"""The state of a running server, and the evaluations that its routes share."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Annotated, Any

from fastapi import Depends, HTTPException, Request

from morphohub.design import MorphohubError, Study
from morphohub.design.climate import weather_of
from morphohub.design.evaluation import warm_up
from morphohub.server.guard import Access

MOST_WAITING = 32
"""Below the 40 threads that answer requests, so that some are always free for cheap routes."""


class Service:
    def __init__(self, study: Study, access: Access) -> None:
        self.study, self.access = study, access
        self._places = threading.Semaphore(MOST_WAITING)
        if study.site.weather:
            weather_of(study)  # A bad file stops the server now, not every request later.

    def warm_up(self) -> None:
        """Do now what the first request would otherwise wait for."""
        with suppress(MorphohubError):
            warm_up(self.study)

    def study_with(self, keys: Mapping[str, Any]) -> Study:
        study = self.study.with_keys(keys)
        self.access.check_paths(study, self.study)
        return study

    @contextmanager
    def place_in_queue(self) -> Iterator[None]:
        if not self._places.acquire(blocking=False):
            raise HTTPException(429, f"the server has {MOST_WAITING} evaluations waiting; try again shortly.")
        try:
            yield
        finally:
            self._places.release()


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


Served = Annotated[Service, Depends(_service)]
