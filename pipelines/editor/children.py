"""The processes that do the editor's long work. A job is cancelled by ending its process, so a spare stands ready."""

import os
import pickle
import queue
import subprocess
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fem.child_process import serving_command

MOST_BUSY, MOST_IDLE = 4, 2
GRACE = 2.0  # seconds in which a process may tidy up before it is killed
Message = tuple[str, Any]
"""An "event" for the page, an analysis to "keep", a "copy" of files, the event at the "end"; or it has "died"."""


@dataclass(frozen=True)
class Job:
    """`key` tells one input from another. `kept` are pickled analyses of the same member, by name.

    Its files go to the editor's `private` folder, and from there to `out`.
    """

    kind: str
    data: dict[str, Any]
    folder: Path
    source: str
    out: Path
    private: Path
    key: str = ""
    load_case: str = ""
    kept: dict[str, bytes] = field(default_factory=dict)
    upload: bytes = b""


class Child:
    def __init__(self) -> None:
        self.messages, self._is_silent = queue.Queue[Message](), False
        self.process = subprocess.Popen(
            serving_command("pipelines.editor.jobs"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if os.environ.get("STRUTLINE_DEBUG") else subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C is for the server, which then ends these
        )
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self.process.stdout is not None
        with self.process.stdout as answers, suppress(Exception):  # a message that was cut short raises many kinds
            while True:
                self.messages.put(pickle.load(answers))
        self._is_silent = True
        self.messages.put(("died", self.process.wait()))

    @property
    def is_alive(self) -> bool:
        """`poll` alone says that it is for as long as another thread waits for it."""
        return self.process.poll() is None and not self._is_silent

    def start(self, job: Job) -> None:
        def write() -> None:
            assert self.process.stdin is not None
            with suppress(OSError, ValueError):  # that it has died is its next message
                pickle.dump(job, self.process.stdin)
                self.process.stdin.flush()

        threading.Thread(target=write, daemon=True).start()

    def next_message(self, patience: float) -> Message | None:
        with suppress(queue.Empty):
            return self.messages.get(timeout=patience)
        return None

    def stop(self) -> None:
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(GRACE)
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            assert self.process.stdin is not None
            self.process.stdin.close()


class Children:
    """The child processes for one thread's use."""

    def __init__(self) -> None:
        self.idle, self.busy = [Child()], list[Child]()

    def take(self) -> Child | None:
        """The one that worked last, as it remembers its design. None if too many are at work."""
        if len(self.busy) >= MOST_BUSY:
            return None
        self.idle = [child for child in self.idle if child.is_alive]
        self.busy.append(self.idle.pop() if self.idle else Child())
        self.idle = self.idle or [Child()]
        return self.busy[-1]

    def give_back(self, child: Child, is_done: bool) -> None:
        self.busy.remove(child)
        if is_done:
            self.idle.append(child)
        for spare in [self.idle.pop(0) for _ in self.idle[MOST_IDLE:]] + ([] if is_done else [child]):
            threading.Thread(target=spare.stop).start()

    def close(self) -> None:
        for child in (*self.idle, *self.busy):
            child.stop()
