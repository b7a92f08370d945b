"""`python -m spfft_jit`."""

import pytest
from programs import python, written

PROBE = """
    import atexit, os, sys
    print(__name__, sys.argv, sys.path[0], __file__, __spec__ and __spec__.name, "numpy" in sys.modules)
    atexit.register(lambda: print(vars(sys.modules["__main__"]) is globals()))
"""


def rows_of(report):
    return {line.split()[0]: line.split()[1:] for line in report.splitlines() if line.startswith(("numpy.", "scipy."))}


def test_a_program_sees_what_python_would_show_it(tmp_path):
    for name in ("folder/script.py", "folder/__main__.py"):
        written(tmp_path / name, PROBE)
    for words in (["folder/script.py"], ["-m", "folder.script"], ["-m", "folder"], ["folder"]):
        words += ["--report", "-m", "a b"]
        assert python("-m", "spfft_jit", *words, cwd=tmp_path).stdout == python(*words, cwd=tmp_path).stdout


@pytest.mark.parametrize(("source", "status"), [("def f(): 1 / 0\nf()", 1), ("raise SystemExit(7)", 7), ("1 +", 1)])
def test_it_ends_as_python_would(source, status, tmp_path):
    script = written(tmp_path / "script.py", source)
    assert python("-m", "spfft_jit", script, status=status).stderr == python(script, status=status).stderr


@pytest.mark.parametrize(
    ("words", "cause"), [([], "name a script"), (["--fast", "x.py"], "unknown option '--fast'"), (["no.py"], "no.py")]
)
def test_a_bad_command_is_explained(words, cause):
    assert cause in python("-m", "spfft_jit", *words, status=2).stderr


def test_the_report_counts_what_was_taken_and_passed_on(tmp_path):
    script = written(
        tmp_path / "script.py",
        """
        import numpy, sys
        for dtype in "ddg":
            numpy.fft.rfft(numpy.ones(64, dtype))
        print("done")
        sys.exit(3)
        """,
    )
    done = python("-m", "spfft_jit", "--report", script, status=3)
    taken, _, passed, _, *why = rows_of(done.stderr)["numpy.fft.rfft"]
    assert (done.stdout, taken, passed, why) == ("done\n", "2", "1", ["long", "double"])
    assert python("-m", "spfft_jit", script, status=3).stderr == ""


def test_workers_are_patched_and_counted(tmp_path):
    pytest.importorskip("joblib")
    script = written(
        tmp_path / "script.py",
        """
        import multiprocessing, joblib, numpy

        def work(name):
            return len(getattr(numpy.fft, name)(numpy.ones(9)))

        def delegate(name):
            child = multiprocessing.Process(target=work, args=(name,))
            child.start()
            child.join()

        if __name__ == "__main__":
            work("fft")
            methods = multiprocessing.get_all_start_methods()
            for method in methods:
                with multiprocessing.get_context(method).Pool(2) as pool:
                    pool.map(work, ["fft"] * 5)
            child = multiprocessing.get_context("spawn").Process(target=delegate, args=("rfft",))
            child.start()
            child.join()
            joblib.Parallel(2)(joblib.delayed(work)("ifft") for _ in range(7))
            print(1 + 5 * len(methods))
        """,
    )
    done = python("-m", "spfft_jit", "--report", script)
    calls = {name: row[0] for name, row in rows_of(done.stderr).items()}
    assert calls == {"numpy.fft.fft": done.stdout.strip(), "numpy.fft.rfft": "1", "numpy.fft.ifft": "7"}


def test_a_module_that_cannot_load_warns_once_and_changes_nothing(tmp_path):
    source = """
        import sys, numpy
        sys.modules["spfft_jit._core"] = None
        print(sum(numpy.fft.fft([1, 1])[0].real for _ in range(3)))
        """
    done = python("-W", "always", "-m", "spfft_jit", written(tmp_path / "script.py", source))
    assert done.stdout == "6.0\n" and done.stderr.count("spfft_jit leaves numpy.fft.fft as it is") == 1


def test_a_python_without_its_gil_is_refused():
    source = "import sys; sys._is_gil_enabled = lambda: False; import spfft_jit"
    assert "cannot run under PYTHON_GIL=0" in python("-c", source, status=1).stderr
