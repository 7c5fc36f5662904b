"""The command line."""

import argparse
import errno
import sys
from importlib.util import find_spec
from pathlib import Path

from adaptwalk.runner.jobs import refresh, run
from adaptwalk.runner.kernel import DISK_FULL
from adaptwalk.runner.lab import lab
from adaptwalk.runner.notebooks import NOTEBOOKS, RunError, find


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("adaptwalk", description="Run the adaptwalk notebooks.")
    commands = parser.add_subparsers(dest="command", required=True)
    figures = commands.add_parser("figures", help="redraw the eight figures of the paper")
    one = commands.add_parser("run", help="run one notebook")
    one.add_argument("notebook", help="a path, or a name such as fig3 or your_landscape")
    for command in figures, one:
        command.add_argument("--out", type=Path, default=Path(), help="default: this folder")
        command.add_argument("--params", default="", help='such as "walks=1e5 seed=2"')
        command.add_argument(
            "--set", action="append", default=[], metavar="NAME=VALUE", help="one more, as typed"
        )
    stored = commands.add_parser("refresh", help="store current outputs in notebooks")
    stored.add_argument("notebooks", nargs="+", type=Path)
    explore = commands.add_parser("lab", help="open the explorer in JupyterLab")
    explore.add_argument("options", nargs="*", help="after --, passed on to JupyterLab")
    return parser


def main() -> None:
    """Run the `adaptwalk` command on the arguments in `sys.argv`.

    For example, `adaptwalk run fig3 --params "L=500" --out here`. `--help` lists the rest.
    """
    options = _parser().parse_args()
    if not (find_spec("papermill") and find_spec("ipykernel")):
        sys.exit('This command needs the notebooks extra: pip install ".[notebooks]" in a clone')
    # jsonschema would spend over a second on this optional parser of IRIs, which no notebook needs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    try:
        if options.command == "lab":
            lab(options.options)
        elif options.command == "refresh":
            for notebook in options.notebooks:
                refresh(notebook)
        elif options.command == "run":
            run(find(options.notebook), options.out, options.params, options.set)
        else:
            for notebook in sorted(NOTEBOOKS.glob("fig*.ipynb")):
                run(notebook, options.out, options.params, options.set)
    except RunError as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(DISK_FULL if error.errno in (errno.ENOSPC, errno.EDQUOT) else str(error))
    except KeyboardInterrupt:
        sys.exit("Interrupted. The earlier files are whole.")
