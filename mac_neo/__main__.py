"""`python -m mac_neo` is `mac-neo`."""

from mac_neo.cli import main

if __name__ == "__main__":
    main()
