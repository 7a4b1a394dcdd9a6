"""Python values as one line of JSON."""

from __future__ import annotations

import base64
import json
import os
from collections.abc import Mapping

import numpy as np

from ._errors import InputError

_LARGEST_SPELT_OUT = 256  # elements; a larger array is packed


def encode(value: object) -> bytes:
    try:
        return json.dumps(value, default=_plain, separators=(",", ":")).encode()
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(str(error)) from None


def seconds(value: float) -> float:
    """A time for a request's header, which is strict JSON."""
    if not np.isfinite(value):
        raise InputError(f"expected a finite number of seconds, but found {value}")
    return value


def _plain(value: object) -> object:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if not hasattr(value, "__array__") and not hasattr(value, "typecode"):  # ROS messages hold array.array
        raise TypeError(f"expected numbers, text, lists, dicts and arrays, but found a {type(value).__name__}")
    array = np.asarray(value)
    is_mask = array.dtype == bool and array.ndim > 0 and array.size > 0  # only its dtype tells that True is blocked
    if not is_mask and (array.size <= _LARGEST_SPELT_OUT or array.dtype.kind not in "iuf"):
        return array.tolist()
    dtype = array.dtype.name if array.dtype.name in ("bool", "int8", "uint8", "float32") else "float64"
    if array.dtype.kind in "iu" and array.itemsize > 1:  # a grid's cells fit in a byte
        low, high = array.min(), array.max()
        dtype = "uint8" if low >= 0 and high < 2**8 else "int8" if low >= -(2**7) and high < 2**7 else dtype
    data = array.astype(np.dtype(dtype).newbyteorder("<"), copy=False).tobytes()
    return {"dtype": dtype, "shape": array.shape, "base64": base64.b64encode(data).decode()}
