"""Times a baseline. Usage: peer.py version | peer.py truncation|irka|hankel INPUT.mat OUTPUT.mat"""

import ctypes
import json
import re
import sys
import time
from pathlib import Path

import scipy
import scipy.io

import baselines


def about_process(name):
    path = Path("/proc/self", name)
    return path.read_text() if path.exists() else ""


def peak_bytes():
    found = re.search(r"VmHWM:\s*(\d+)", about_process("status"))
    return found and 1024 * int(found[1])


def blas():
    for path in sorted(set(re.findall(r"/\S*openblas\S*", about_process("maps")))):
        for name in ("openblas_get_config", "scipy_openblas_get_config"):
            config = getattr(ctypes.CDLL(path), name, None)
            if config:
                config.restype = ctypes.c_char_p
                return re.sub(r"NO_\w+ |DYNAMIC_ARCH | MAX_THREADS.*", "", config().decode())
    return "an unknown BLAS"


def calls_again(seconds, job):
    if len(seconds) < job["counted"]:
        return sum(seconds) < job["longSeconds"]
    return sum(seconds) < job["warmSeconds"] and len(seconds) < job["mostCalls"]


def measure(task, source, target):
    job = scipy.io.loadmat(source)
    order = int(job["order"].item())
    data = job["taps"].ravel() if task == "hankel" else baselines.Model(job)
    method = getattr(baselines, task)
    seconds, cpu_seconds, peak = [], [], None
    while calls_again(seconds, job):
        cpu_start, start = time.process_time(), time.perf_counter()
        reduced = method(data, order)
        seconds.append(time.perf_counter() - start)
        cpu_seconds.append(time.process_time() - cpu_start)
        peak = peak or peak_bytes()
    scipy.io.savemat(target, dict(zip("ABCD", reduced), Ts=job["Ts"]))
    print(json.dumps({"seconds": seconds, "cpuSeconds": cpu_seconds, "peakBytes": peak}))


if sys.argv[1] == "version":
    print(f"SciPy {scipy.__version__} on {blas()}")
else:
    measure(*sys.argv[1:])
