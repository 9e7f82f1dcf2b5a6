"""The version of Chisui."""

__version__ = "0.1.0"
