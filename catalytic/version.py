"""The release. pyproject.toml reads it here, so that a clone never reports an earlier install's."""

VERSION = "0.2.0"
