"""As much of pytest as the examples' happy paths use. The real one takes three times as long to start."""

import sys
from contextlib import ExitStack, contextmanager
from functools import cache
from importlib import import_module
from inspect import isgeneratorfunction, signature
from pathlib import Path


def fixture(function):
    return function


def run(file, name):
    sys.path.insert(0, "")
    names = {}
    for module in ["conftest", file]:
        if Path(f"{module}.py").exists():
            names |= vars(import_module(module))

    with ExitStack() as teardown:

        @cache
        def call(name):
            function = names[name]
            arguments = [call(it) for it in signature(function).parameters]
            if isgeneratorfunction(function):
                return teardown.enter_context(contextmanager(function)(*arguments))
            return function(*arguments)

        call(name)


if __name__ == "__main__":
    run(*sys.argv[1:])
