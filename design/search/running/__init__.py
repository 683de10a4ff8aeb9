"""How the designs of a sweep or a search reach the workers, and are stored."""
