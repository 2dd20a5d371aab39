"""TOML laid out as a person would write it: a mask's corners stay on one line."""

from typing import Any

import tomli_w


def to_toml(tables: dict[str, Any], path: str = "") -> str:
    keys, sections = [], []
    for key, value in tables.items():
        if isinstance(value, dict):
            sections.append(f"\n[{path}{key}]\n{to_toml(value, f'{path}{key}.')}")
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            sections += [f"\n[[{path}{key}]]\n{to_toml(row, f'{path}{key}.')}" for row in value]
        elif value not in ("", []):
            keys.append(f"{key} = {toml_value(value)}\n")
    return "".join(keys + sections).lstrip("\n")


def toml_value(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(toml_value, value))}]"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    return tomli_w.dumps({"x": value}).removeprefix("x = ").rstrip("\n")
