class BadInput(Exception):
    """Something that a user gave cannot be used. The message names the place and the cause.

    Commands print it and exit 2; views show it beside what was typed.
    """
