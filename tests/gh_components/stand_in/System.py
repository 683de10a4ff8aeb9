"""The one .NET type that the components name."""

Object = object
