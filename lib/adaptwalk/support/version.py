"""The version, apart from the package's top so that any layer can read it."""

VERSION = "0.2.0"
