"""Runs a program in a new Python."""

import subprocess
import sys
import textwrap


def python(*words, cwd=None, status=0):
    done = subprocess.run([sys.executable, *words], cwd=cwd, capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stderr
    return done


def written(path, source):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(source))
    return str(path)


def run_source(source):
    return python("-c", textwrap.dedent(source))
