"""What click lacks: options that take any number of values, and help in sections."""

import re
from collections.abc import Callable
from os.path import isfile
from pathlib import Path
from typing import Any

import click

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


class Option(click.Option):
    """An option listed under `section`, which takes every following word that is `like` this."""

    def __init__(self, *args: Any, section: str, like: str | None = None, **kwargs: Any) -> None:
        if like:
            kwargs |= {"multiple": True, "callback": _words}
        super().__init__(*args, **kwargs)
        self.section, self.like = section, like


def _words(
    ctx: click.Context, option: click.Parameter, values: tuple[str, ...]
) -> list[str] | None:
    """A file's name is one word, whatever it holds."""
    # Path.is_file would raise for a word that is too long to be a name.
    words = ([v] if isfile(v) else v.replace(",", " ").split() for v in values)  # noqa: PTH113
    return [word for each in words for word in each] if values else None


def section(title: str) -> Callable[..., Decorator]:
    """A `click.option` whose options are listed under `title`."""
    return lambda *names, **settings: click.option(*names, cls=Option, section=title, **settings)


def together(*decorators: Decorator) -> Decorator:
    """Several options as one decorator, in the order given."""

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


class Command(click.Command):
    """A command whose options are `Option`s."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        lists = {
            flag: option.like
            for option in self.params
            if isinstance(option, Option) and option.like
            for flag in option.opts
        }
        joined, rest = [], list(args)
        while rest and rest[0] != "--":
            word = rest.pop(0)
            flag, equals, first = word.partition("=")
            if flag in lists and (equals or rest):
                values = [first if equals else rest.pop(0)]
                while rest and re.fullmatch(f"(?:(?:{lists[flag]})(?:, ?| |$))+", rest[0], re.I):
                    values.append(rest.pop(0))
                joined += [f"{flag}={value}" for value in values]
            else:
                joined.append(word)
        return super().parse_args(ctx, joined + rest)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)):
                sections.setdefault(getattr(option, "section", "Output"), []).append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records)


def typed_flags() -> dict[str, str]:
    """The flag of each parameter that the user typed for the running command."""
    ctx = click.get_current_context()
    return {
        option.name: option.opts[0]
        for option in ctx.command.params
        if isinstance(option, Option)
        and option.name
        and ctx.get_parameter_source(option.name) is click.core.ParameterSource.COMMANDLINE
    }


FILE = click.Path(dir_okay=False, path_type=Path)
