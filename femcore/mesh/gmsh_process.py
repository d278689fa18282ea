"""gmsh in a child process, which the first mesh starts and later ones reuse.

Starting gmsh resets SIGPIPE and changes the locale, PATH, PYTHONPATH and the stack limit. It has one set of
options per process, which a user's session would share, and it aborts when memory runs out. So it never
runs in the caller's process. This module imports no numpy, so that the worker starts quickly.
"""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from array import array
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from importlib.util import find_spec
from operator import attrgetter
from pathlib import Path
from queue import SimpleQueue
from typing import Any, BinaryIO, NamedTuple, TypeVar

from femcore.errors import MeshError
from femcore.native import import_gmsh

Answer = TypeVar("Answer")
Call = tuple[str, tuple[Any, ...]]  # a function of gmsh.model.geo, and its arguments

_START = "import sys; sys.path += sys.argv[1:]; from femcore.mesh.gmsh_process import _serve; _serve()"
_OUT_OF_MEMORY = "gmsh ran out of memory"
_MEMORY_WORDS = ("bad_alloc", "bad allocation", "memory", "failed to map segment", "can't start new thread")
# The exit statuses of a process that Linux killed, and of one that Windows refused memory.
_MEMORY_STATUSES = (-9, 0xC0000017, 0xC000012D)


class SurfaceMesh(NamedTuple):
    node_tags: Sequence[int]
    coordinates: Sequence[float]
    corner_tags: list[dict[int, Sequence[int]]]  # per surface, by the elements' number of corners


def mesh_surfaces(options: Mapping[str, float], calls: Sequence[Call]) -> SurfaceMesh:
    """Mesh the surfaces that the calls draw, with gmsh's default options apart from those given."""
    return in_gmsh(options, partial(_mesh, calls))


def in_gmsh(options: Mapping[str, float], job: Callable[[Any], Answer]) -> Answer:
    """Run a job, which gets the gmsh module. It is pickled, and its module must not import numpy."""
    with (worker := _worker(os.getpid())).lock:
        return worker.ask((options, job))


class _Worker:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def ask(self, request: object) -> Any:
        if self._process is None or self._process.poll() is not None:
            self.stop()
            self._start()
        process = self._process
        assert process and process.stdin and process.stdout
        try:
            try:
                pickle.dump(request, process.stdin)
                process.stdin.flush()
                answer = pickle.load(process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                answer = self._cause_of_exit(process.wait())
            if isinstance(answer, Exception):
                raise answer
        except BaseException:  # also after Ctrl-C, so that no late answer meets the next request
            self.stop()
            raise
        return answer

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            # Closing first could write to a broken pipe, so the buffer's file is closed beneath it.
            pipes: Any = process.stdin, process.stdout
            for pipe in pipes:
                pipe.raw.close()
            process.kill()
            process.wait()
            self._log.close()

    def _start(self) -> None:
        spec = find_spec("gmsh")
        if spec is None or spec.origin is None:
            raise ModuleNotFoundError("No module named 'gmsh'", name="gmsh")
        gmsh_home = Path(spec.origin).absolute().parents[1 if spec.submodule_search_locations else 0]
        homes = gmsh_home, Path(__file__).absolute().parents[2]
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = subprocess.Popen(
            (sys.executable, "-P", "-S", "-c", _START, *map(str, homes)),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            cwd=homes[1].anchor,  # Windows cannot delete a folder in which a process runs
            env={name: value for name, value in os.environ.items() if name != "PYTHONPATH"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def _cause_of_exit(self, status: int) -> Exception:
        self._log.seek(0)
        said = " ".join(self._log.read().decode(errors="replace").split())[-300:]
        if status in _MEMORY_STATUSES or _tells_of_memory(said):
            return MemoryError(_OUT_OF_MEMORY)
        return MeshError(f"gmsh ended with status {status} while meshing the structure. {said}".strip())


@cache
def _worker(process: int) -> _Worker:
    # Keyed by process: a fork must not share its parent's pipes.
    worker = _Worker()
    atexit.register(lambda: worker.stop() if os.getpid() == process else None)
    return worker


def _tells_of_memory(message: str) -> bool:
    return any(words in message.lower() for words in _MEMORY_WORDS)


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the caller decides what Ctrl-C means
    sys.modules["numpy"] = None  # type: ignore[assignment]  # gmsh then gives lists
    incoming, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # on Windows, loading a DLL waits for a read of stdin
    os.dup2(2, 1)  # what gmsh prints must not mix with the answers
    requests: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, requests), daemon=True).start()
    while True:
        request = requests.get()
        try:
            answer = _run(*request)
        except Exception as error:
            answer = MemoryError(_OUT_OF_MEMORY) if _tells_of_memory(repr(error)) else error
        pickle.dump(answer, answers)
        answers.flush()


def _listen(incoming: BinaryIO, requests: SimpleQueue[Any]) -> None:
    """End the worker as soon as its caller is gone, even in the middle of a mesh."""
    try:
        with suppress(EOFError):
            while True:
                requests.put(pickle.load(incoming))
    except MemoryError:
        os.write(2, _OUT_OF_MEMORY.encode())
    finally:
        os._exit(0)


def _run(options: Mapping[str, float], job: Callable[[Any], Any]) -> Any:
    gmsh = import_gmsh()
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        for name, value in options.items():
            gmsh.option.setNumber(name, value)
        answer = job(gmsh)
    except MemoryError:
        raise
    except Exception as error:  # gmsh raises nothing more specific
        # gmsh logs each error that it raises, so one without a message is C++'s failed allocation.
        if str(error) in ("", "Could not get last error"):
            raise MemoryError from None
        raise MeshError(f"gmsh could not mesh the structure: {error}") from None
    gmsh.finalize()
    return answer


def _mesh(calls: Sequence[Call], gmsh: Any) -> SurfaceMesh:
    for function, arguments in calls:
        attrgetter(function)(gmsh.model.geo)(*arguments)
    gmsh.model.geo.synchronize()
    gmsh.model.mesh.generate(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    corners: list[dict[int, Sequence[int]]] = []
    for surface in gmsh.model.getEntities(2):
        kinds, _, nodes = gmsh.model.mesh.getElements(*surface)
        # gmsh's types 2 and 3 are the triangle and the quadrilateral.
        corners.append({kind + 1: array("q", part) for kind, part in zip(kinds, nodes, strict=True)})
    return SurfaceMesh(array("q", tags), array("d", coordinates), corners)
