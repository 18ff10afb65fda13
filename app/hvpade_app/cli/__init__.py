"""The `hvpade` command. Each subcommand imports the library only when it runs."""

import sys
import warnings
from importlib import import_module
from typing import Any

import click

# Each command, in the order of `--help`, with the module of this package that defines it.
_MODULES = {
    "dashboard": "serve",
    "lab": "serve",
    "fit": "fit",
    "taylor": "taylor",
    "study": "study",
    "compare": "compare",
    "paper": "paper",
}


def _show_warning(message: Warning | str, *place: Any, **more: Any) -> None:
    click.echo(f"Warning: {getattr(message, 'finding', message)}", err=True)


class _Refusal(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def main(self, *args: Any, **kwargs: Any) -> Any:
        from hvpade._base import spell_out_on

        spell_out_on(sys.stdout, sys.stderr)
        return super().main(*args, **kwargs)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        module = import_module(f"{__name__}.{_MODULES[cmd_name]}")
        commands = (value for value in vars(module).values() if isinstance(value, click.Command))
        return next(command for command in commands if command.name == cmd_name)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        own_options = (*ctx.help_option_names, "--version")
        if not args or (args[0].startswith("-") and args[0] not in own_options):
            args = ["dashboard", *args]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        from hvpade._base import quietly

        try:
            # Each command prints the findings in their place.
            with quietly(), warnings.catch_warnings():
                warnings.showwarning = _show_warning
                return super().invoke(ctx)
        except BrokenPipeError:
            raise  # click ends quietly when a reader such as `head` has had enough
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise _Refusal(f"{place}{error.strerror or error}") from None
        except ValueError as error:
            from hvpade import InputError

            if isinstance(error, InputError):
                raise _Refusal(str(error)) from None
            raise


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="hvpade", prog_name="hvpade")
def main() -> None:
    """Padé and D-Log extrapolation of MUonE data to the hadronic part of the muon's g−2.

    With no command, hvpade opens the dashboard.
    """
