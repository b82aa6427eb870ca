"""`mrvcore app`."""

import argparse
from pathlib import Path

from mrvcore.spatial.loading import load_in_background


def define_app(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "For example, --server.port 8600. `streamlit run --help` lists them all."
    parser.set_defaults(run=_serve)


def _serve(options: argparse.Namespace) -> None:
    from streamlit.web.cli import main

    package = Path(__file__).resolve().parents[1]
    script = package / "dashboard" / "app.py"  # where a wheel has it
    if not script.exists():
        script = package.parent / "app.py"
    load_in_background()
    main(["run", str(script), *options.flags], prog_name="mrvcore app")
