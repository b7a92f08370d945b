"""Signals, forks and the interpreter's end, each in a process of its own."""

import os
import subprocess
import sys
import textwrap

import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="it needs fork, or mmap's protections")


def run(*parts):
    program = "import numpy, os, signal, spfft_jit, sys, threading, time\n" + "\n".join(map(textwrap.dedent, parts))
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=120, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


def in_daemon(call):
    return f"""
        x, reverb = numpy.ones(8192), spfft_jit.Filter(numpy.ones(3000))
        started = threading.Event()
        def work():
            for turn in range(sys.maxsize):
                {call}
                started.set()
        threading.Thread(target=work, daemon=True).start()
        started.wait()
    """


@pytest.mark.parametrize(
    "call",
    ["spfft_jit.rfft(x)", "reverb(x)", "spfft_jit.fft(x, 100 + turn)", "spfft_jit.ihfft(x[:64], 200)"],
)
def test_python_ends_while_a_daemon_thread_is_at_work(call):
    # The finaliser keeps the interpreter shutting down for long enough that the thread comes back for the GIL.
    slow_end = """
        class Slow:
            def __del__(self, sleep=time.sleep):
                sleep(0.1)
        sys.slow = Slow()
        print("done")
    """
    assert run(in_daemon(call), slow_end) == "done"


@posix
def test_a_child_can_use_a_filter_that_another_thread_was_running():
    forking = """
        import warnings
        warnings.simplefilter("ignore")  # of a fork among threads
        for _ in range(20):
            if (child := os.fork()) == 0:
                signal.alarm(20)
                reverb.reset()
                os._exit(0 if numpy.allclose(reverb(x[:50]), numpy.arange(1, 51)) else 1)
            assert os.waitpid(child, 0)[1] == 0
        print("done")
    """
    assert run(in_daemon("reverb(x)"), forking) == "done"


def test_ctrl_c_ends_a_patient_search():
    # The search would have left wisdom, had it run to its end before the interrupt was seen.
    program = """
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        try:
            spfft_jit.Plan((120, 140, 150), complex, "fftn", planning="patient")
        except KeyboardInterrupt:
            plan = spfft_jit.Plan((120, 140, 150), complex, "fftn", planning="quick")
            print("wisdom" in plan.description, spfft_jit.fft([1, 1]).real)
    """
    assert run(program) == "False [2. 0.]"


@posix
def test_only_the_column_is_read_when_its_neighbour_is_the_output():
    # Each row is two pages, of which the second faults.
    program = """
        import ctypes, mmap
        memory = mmap.mmap(-1, 64 * 2 * mmap.PAGESIZE)
        a = numpy.frombuffer(memory, complex).reshape(64, -1)
        a[:, 0] = 1
        for row in a:
            assert ctypes.CDLL(None).mprotect(ctypes.c_void_p(row.ctypes.data + mmap.PAGESIZE), mmap.PAGESIZE, 0) == 0
        spfft_jit.fft(a[:, 0], out=a[:, 1])
        print(a[:2, 1].real)
    """
    assert run(program) == "[64.  0.]"
