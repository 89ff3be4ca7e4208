"""The command that opens the desk."""

import click


@click.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="0 takes a free one.",
)
def serve(port: int) -> None:
    """Open the desk, to draft and publish in a browser.

    It listens on 127.0.0.1 only and has no sign-in: it is for one person's machine.
    """
    from exchange_notices.desk.server import run

    run(port, lambda address: click.echo(f"The desk is at {address} (Ctrl-C stops it)"))


COMMANDS = (serve,)
