"""The failures that reach users as one message, without a traceback."""


class RaiseError(Exception):
    """A job failed for a reason other than its input. The command line exits with status 1."""


class InputError(RaiseError, ValueError):
    """A setting, flag or file cannot be used. The message names the cause and the remedy; the exit status is 2."""


def quoted(value: object, limit: int = 60) -> str:
    """A user's value, fit for a message: in quotes, shortened, and free of control characters."""
    text = printable(str(value))
    return f'"{text if len(text) <= limit else text[:limit] + "…"}"'


def printable(text: str) -> str:
    """The text with every character that a terminal would act on replaced."""
    return "".join(character if character.isprintable() else "\ufffd" for character in text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
