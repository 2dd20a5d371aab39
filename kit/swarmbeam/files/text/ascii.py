"""A user's words for a file whose readers know only ASCII."""

import unicodedata

_SPELT = str.maketrans({"×": "x", "°": " deg", "−": "-", "–": "-", "ß": "ss", "λ": "lambda"})


def plain_ascii(text: str) -> str:
    """One printable line, so that it can never start a record of its own. Accents are dropped."""
    parts = unicodedata.normalize("NFKD", text.translate(_SPELT))
    letters = (c if " " <= c <= "~" else " " for c in parts if not unicodedata.combining(c))
    return " ".join("".join(letters).split())
