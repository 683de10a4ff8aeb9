"""What the components share. It runs on Rhino's Python 3.9, with the standard library and RhinoCommon alone.

The catalog pastes these modules into one script. So they import each other only as
`from morphohub.gh_components.runtime.MODULE import NAME`, and no two define the same name.
"""
