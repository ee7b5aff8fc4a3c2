"""Caching objects that threads must not share.

A cache that threads share holds only values that nobody changes, so `functools.cache` is enough and
no caller takes a lock. An object that keeps state while it works, such as a pass manager, is cached
with `per_thread` instead.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable
from functools import lru_cache, wraps
from typing import TypeVar

_Key = TypeVar("_Key", bound=Hashable)
_Value = TypeVar("_Value")
_KEPT = 16  # results that each thread keeps of one function


def per_thread(make: Callable[[_Key], _Value]) -> Callable[[_Key], _Value]:
    """Cache the latest results of a function of one argument, apart for each thread.

    This is a decorator. Each thread gets an `lru_cache` of its own on its first call.
    """
    local = threading.local()

    @wraps(make)
    def cached(key: _Key) -> _Value:
        if not hasattr(local, "make"):
            local.make = lru_cache(maxsize=_KEPT)(make)
        value: _Value = local.make(key)
        return value

    return cached
