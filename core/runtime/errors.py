"""The exceptions that are not bugs."""


class InputError(ValueError):
    """The data or a setting cannot be used. The message names the cause, in the user's words."""


class Cancelled(BaseException):
    """The user stopped the work. Like KeyboardInterrupt, it passes through `except Exception`."""
