"""One TOML file for each kind of hardware."""
