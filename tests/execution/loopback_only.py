"""Runs the command in a process that refuses every host but loopback.

Python announces each look-up and connection before making it, and an audit hook can forbid it.
"""

import socket
import sys

_LOOKUPS = ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr")
_SENDS = ("socket.connect", "socket.sendto", "socket.sendmsg")


def refuse_other_hosts(event, arguments):
    if event in _LOOKUPS:
        host = arguments[0]
    elif event in _SENDS and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    if host not in (None, "127.0.0.1", b"127.0.0.1", "::1", "localhost"):
        raise socket.gaierror(f"tests may reach only loopback, not {host}")


if __name__ == "__main__":
    sys.addaudithook(refuse_other_hosts)
    from groverkit.cli import main

    main()
