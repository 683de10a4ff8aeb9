"""Commands that bring morphohub into Grasshopper."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from morphohub.geometry.errors import InputError

SAMPLES_FOLDER = "morphohub samples"

app = typer.Typer(no_args_is_help=True)


@app.callback()
def grasshopper() -> None:
    """Use morphohub from Grasshopper in Rhino 8."""


@app.command()
def install(
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write everything here, not into Grasshopper.")
    ] = None,
) -> None:
    """Install the components, and write the sample canvases. Earlier copies are replaced."""
    import platformdirs

    from morphohub.design.files import make_folder, write_whole
    from morphohub.gh_components.files import installation

    user_objects = out or installation.user_objects_folder(sys.platform)
    if user_objects is None:
        raise InputError(
            "Rhino runs only on Windows and macOS; add --out DIR to write the files to a folder."
        )
    samples = (out or platformdirs.user_documents_path()) / SAMPLES_FOLDER
    components = installation.component_files(sys.executable)
    canvases = installation.canvas_files(sys.executable)
    for folder, files in ((user_objects, components), (samples, canvases)):
        make_folder(folder)
        for name, content in files.items():
            write_whole(folder / name, content)
    print(f"Wrote {len(components)} components to {user_objects}")
    print(f"Wrote {len(canvases)} sample canvases to {samples}")
    if out:
        print("Copy the .ghuser files to File > Special Folders > User Object Folder in Grasshopper.")
    print(f'Restart Rhino 8, start Grasshopper and open "{samples / next(iter(canvases))}".')
