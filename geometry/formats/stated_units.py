"""The unit of length of a file: the one that the user forces, its own, `--units`, or else metres."""

from morphohub.geometry.formats.account import Account
from morphohub.geometry.formats.reading import ReadOptions
from morphohub.geometry.solids.units import metres_per


def file_scale(own: tuple[str, float] | None, options: ReadOptions, account: Account) -> float:
    """Return the metres in a unit. `own` is the name and the size of the unit that the file states."""
    source = account.source
    if options.file_units:
        return metres_per(options.file_units)
    if own is None:
        if not options.units:
            account.assume(f"{source} has no units, so metres are assumed; give --units to change that.")
        return metres_per(options.units or "m")
    if options.units and metres_per(options.units) != own[1]:
        key = (
            "buildings_file_units"
            if options.role == "building" or options.other_layers
            else "context_file_units"
        )
        account.assume(
            f"{source} says that it is in {own[0]}, so --units does not apply to it; if that is wrong, set "
            f"massing.{key}."
        )
    return own[1]
