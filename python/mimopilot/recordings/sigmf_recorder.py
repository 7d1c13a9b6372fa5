"""Writes a SigMF recording as the samples arrive."""

import bisect
import math
import os
import threading
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from time import monotonic
from typing import Any, Self

import numpy as np

from .._version import VERSION
from ..arrays import ComplexArray
from ..link import Link
from ..settings.text_file import FilePath
from ..signal_path import Frame
from .growing_metadata import GrowingMetadata, write_at
from .sigmf_names import EXTENSION, sigmf_pair

_ANNOTATION_INTERVAL = 0.25
"""Seconds between writes of annotations. Samples and captures are written at once."""


class SigmfRecorder:
    """NAME.sigmf-data and NAME.sigmf-meta, which open whenever and however the process ends.

    `radio` holds the settings as read back from the device, `frequency` the carrier, and
    `sample_rate` the device's rate if it is not the link's. Methods may be called from several
    threads. A full disk raises OSError, and leaves all that was written before.
    """

    def __init__(
        self,
        name: FilePath,
        link: Link,
        *,
        radio: Mapping[str, Any] | None = None,
        frequency: float | None = None,
        sample_rate: float | None = None,
        description: str = "",
        overwrite: bool = False,
    ) -> None:
        self.meta_path, self.data_path = sigmf_pair(name)
        self.check_name(name, overwrite)
        self._link, self._frequency = link, frequency
        self._sample_bytes = 8 * link.rx_antennas
        self._lock = threading.Lock()
        self.samples = 0
        """For each antenna, in the file."""
        self._lost = 0
        self._next_capture: dict[str, Any] | None = {}
        self._captures: list[tuple[int, int]] = []
        self._frames: deque[dict[str, Any]] = deque()
        self._last_annotated = 0
        self._annotated_at = monotonic()
        self._closed = False
        fields = {
            "core:datatype": "cf32_le",
            "core:version": "1.2.0",
            "core:sample_rate": sample_rate or link.sample_rate,
            "core:num_channels": link.rx_antennas,
            "core:recorder": f"gr-mimopilot {VERSION}",
            "core:description": description,
            "core:extensions": [EXTENSION],
            "mimopilot:link": link,
            "mimopilot:radio": radio or {},
        }
        flags = os.O_WRONLY | os.O_CREAT | (os.O_TRUNC if overwrite else os.O_EXCL)
        self._data = os.open(self.data_path, flags, 0o666)
        try:
            self._metadata = GrowingMetadata(self.meta_path, fields)
        except BaseException:
            os.close(self._data)
            self.data_path.unlink()
            self.meta_path.unlink(missing_ok=True)
            raise

    @staticmethod
    def check_name(name: FilePath, overwrite: bool = False) -> None:
        """Raise ValueError if NAME cannot be recorded to; worth knowing before a radio starts."""
        if os.fspath(name).rpartition("/")[2].strip() in ("", ".", ".."):
            raise ValueError(
                f"{os.fspath(name)!r} is no name for a recording; end it in one, as run1"
            )
        for path in sigmf_pair(name):
            if not path.parent.is_dir():
                raise ValueError(f"there is no folder {path.parent}; make it, or record elsewhere")
            if os.path.lexists(path) and not overwrite:
                raise ValueError(f"{path} exists; choose another name, or give --overwrite")

    def write(self, samples: ComplexArray) -> None:
        """Append samples [rx, n]."""
        interleaved = np.ascontiguousarray(np.transpose(samples), "<c8")
        if interleaved.shape[1:] != (self._link.rx_antennas,):
            raise ValueError(f"samples must be [{self._link.rx_antennas} antennas, n]")
        if not len(interleaved):
            return
        with self._lock:
            if self._closed:
                raise ValueError(f"{self.data_path} is closed")
            self._start_capture()
            self._append(interleaved)
            if monotonic() - self._annotated_at > _ANNOTATION_INTERVAL:
                self._write_annotations(up_to=self.samples + self._lost - self._link.frame_len)

    def mark(
        self, *, lost: int = 0, time: float | None = None, frequency: float | None = None
    ) -> None:
        """Start a capture at the next sample: after `lost` samples, a retune or an rx_time tag.

        `time` is that sample's device time in seconds.
        """
        with self._lock:
            self._lost += lost
            self._frequency = self._frequency if frequency is None else frequency
            kept = {} if lost else self._next_capture or {}
            self._next_capture = kept if time is None else {"mimopilot:time": time}

    def annotate(self, frame: Frame) -> None:
        """Note a frame, in order of `start`, which counts lost samples as the receiver does."""
        measured: dict[str, Any] = {
            "snr_db": frame.snr_db,
            "cfo_hz": frame.cfo * self._link.spacing_hz,
        }
        fields = {k: np.round(v, 2) for k, v in measured.items() if np.isfinite(v).all()}
        if self._link.payload_bytes:
            fields["crc_ok"] = [payload is not None for payload in frame.payloads]
            fields["sequences"] = frame.sequences
        with self._lock:
            self._frames.append({"start": int(frame.start)} | fields)

    def close(self) -> None:
        with self._lock:
            if self._closed:
                return
            self._closed = True
            # Frames are found again from the samples, so a full disk costs nothing here.
            with suppress(OSError):
                self._write_annotations(up_to=math.inf)
            self._metadata.close()
            os.close(self._data)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _start_capture(self) -> None:
        if self._next_capture is None:
            return
        index = self.samples + self._lost
        capture = {
            "core:sample_start": self.samples,
            "core:global_index": index,
            "core:datetime": datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ"),
        }
        if self._frequency is not None:
            capture["core:frequency"] = self._frequency
        self._metadata.add_capture(capture | self._next_capture)
        self._captures.append((index, self.samples))
        self._next_capture = None

    def _append(self, interleaved: ComplexArray) -> None:
        end = self.samples * self._sample_bytes
        try:
            # With the size set first, a kill during the write leaves no part of a sample.
            os.ftruncate(self._data, end + interleaved.nbytes)
            write_at(self._data, interleaved.data.cast("B"), end)
        except OSError as error:
            os.ftruncate(self._data, end)
            raise OSError(error.errno, error.strerror, str(self.data_path)) from None
        self.samples += len(interleaved)

    def _write_annotations(self, up_to: float) -> None:
        """Those of the frames that start by stream index `up_to`."""
        annotations = []
        while self._captures and self._frames and self._frames[0]["start"] <= up_to:
            frame = self._frames.popleft()
            after = bisect.bisect(self._captures, (frame["start"], math.inf))
            index, position = self._captures[max(after - 1, 0)]
            end = self._captures[after][1] if after < len(self._captures) else self.samples
            start = max(min(position + frame["start"] - index, end), self._last_annotated)
            if start < self.samples:
                self._last_annotated = start
                place = {
                    "core:sample_start": start,
                    "core:sample_count": min(self._link.frame_len, self.samples - start),
                    "core:label": "frame",
                }
                annotations.append(place | {f"mimopilot:{k}": v for k, v in frame.items()})
        self._annotated_at = monotonic()
        self._metadata.add_annotations(annotations)
