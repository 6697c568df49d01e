"""The public names are frozen: all that interface.txt lists can still be called as it says.

After adding to the interface, run `python tests/test_interface.py` to bring the list up to date.
"""

import dataclasses
import importlib
import inspect
from pathlib import Path

import click
import pytest

from emcorr.cli.main import main

LIST = Path(__file__).with_name("interface.txt")
PACKAGES = ["antenna", "chamber", "io", "radar", "report"]


def arguments(thing):
    """Words for a signature: `name` is needed, `name=` is not, and keywords follow `*`."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    words = []
    for one in parameters:
        if one.kind is one.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        if one.name not in ("self", "cls") and not one.name.startswith("_"):
            variadic = one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD)
            words.append(one.name + "=" * (variadic or one.default is not one.empty))
    return words


def members(name, thing):
    is_result = dataclasses.is_dataclass(thing) and thing.__dataclass_params__.frozen
    fields = [field.name for field in dataclasses.fields(thing)] if is_result else []
    hides_a_field = any(field.startswith("_") for field in fields)
    yield name, [] if hides_a_field else arguments(thing)
    for own in sorted({*dir(thing), *fields}) if inspect.isclass(thing) else ():
        if not own.startswith("_") and not hasattr(Warning, own):
            yield f"{name}.{own}", arguments(getattr(thing, own, None))


def commands(command=main, path="emcorr"):
    options = [one for one in command.params if isinstance(one, click.Option)]
    words = sorted(name + "=" * (not one.required) for one in options for name in one.opts)
    yield path, ["*", *words]
    for name, below in getattr(command, "commands", {}).items():
        yield from commands(below, f"{path} {name}")


def interface():
    found = dict(commands())
    for module in map(importlib.import_module, ["emcorr", *(f"emcorr.{p}" for p in PACKAGES)]):
        for name in module.__all__:
            found |= members(f"{module.__name__}.{name}", getattr(module, name))
    return found


def accepts(now, before):
    """Whether every call that the words `before` allowed is allowed by the words `now`."""
    names = [word.rstrip("=") for word in now]
    in_order = [word.rstrip("=") for word in before[: [*before, "*"].index("*")]]
    return (
        names[: len(in_order)] == in_order
        and {word.rstrip("=") for word in before} - {"*"} <= set(names)
        and {word for word in now if not word.endswith("=")} - {"*"} <= set(before)
    )


def listed():
    lines = (line.split(":") for line in LIST.read_text("utf-8").splitlines())
    return {name: words.split() for name, words in lines}


def broken(now):
    return [
        name for name, old in listed().items() if name not in now or not accepts(now[name], old)
    ]


def test_nothing_public_is_lost_or_unlisted():
    now = interface()
    assert broken(now) == []
    assert now == listed(), "Run python tests/test_interface.py to list what is new."


@pytest.mark.parametrize(
    ("now", "kept"),
    [
        ("a b= * c=", True),
        ("a= b= e= * d= c=", True),
        ("b= a * c=", False),
        ("a * b= c=", False),
        ("a b * c=", False),
        ("a b= * d=", False),
        ("a b= * c= d", False),
    ],
)
def test_what_counts_as_a_break(now, kept):
    assert accepts(now.split(), ["a", "b=", "*", "c="]) == kept


if __name__ == "__main__":
    now = interface()
    if lost := broken(now):
        raise SystemExit(f"These would break programs that use them: {', '.join(lost)}")
    lines = (" ".join([f"{name}:", *words]) + "\n" for name, words in now.items())
    LIST.write_text("".join(lines), "utf-8")
