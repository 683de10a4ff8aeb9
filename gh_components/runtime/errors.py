"""What can go wrong in a component."""


class ComponentError(Exception):
    """A sentence to show on the component, which turns red and gives no output."""


class UnbuildableError(Exception):
    """A design that a search may well meet. It gets a warning and the lowest fitness, not an error."""
