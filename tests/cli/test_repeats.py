import typer.main

from mac_neo.cli.app import app, run


def commands(group, path=()):
    for name, command in group.commands.items():
        yield from (
            commands(command, (*path, name)) if hasattr(command, "commands") else [((*path, name), command)]
        )


def test_no_flag_of_any_command_drops_a_value_silently(capsys):
    """`--help` ends each command before it does anything."""
    warned = 0
    for path, command in commands(typer.main.get_command(app)):
        flags = [flag for flag in command.params if flag.opts[0].startswith("-") and not flag.is_flag]
        assert (
            run([*path, *(word for flag in flags for word in [flag.opts[0], "1", flag.opts[-1], "2"]), "-h"])
            == 0
        )
        lines = capsys.readouterr().err.splitlines()
        assert [line.split()[1] for line in lines] == [flag.opts[0] for flag in flags if not flag.multiple]
        warned += len(lines)
    assert warned > 50
