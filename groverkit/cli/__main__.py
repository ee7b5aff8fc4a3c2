"""Run the command as `python -m groverkit.cli`."""

from groverkit.cli import main

if __name__ == "__main__":
    main()
