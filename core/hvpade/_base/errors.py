"""The errors that hvpade raises."""


class InputError(ValueError):
    """Any request that hvpade cannot meet. The message names the cause and the cure.

    Catch this for both kinds: `BadInputError` and `NumericalError`.

    Examples:
        >>> import hvpade
        >>> try:
        ...     hvpade.Experiment(bins=0)
        ... except hvpade.InputError as error:
        ...     print(error)
        The number of bins is 0. Give a whole number from 1 to 2,000.
    """


class BadInputError(InputError):
    """A value, file or choice that is not valid. Nothing was computed from it.

    Examples:
        >>> import hvpade
        >>> hvpade.Truth.named("nsk").a_mu(x_max=2)
        Traceback (most recent call last):
        hvpade._base.errors.BadInputError: x_max is 2. Give a finite number above 0 and at most 1.
    """


class NumericalError(InputError, ArithmeticError):
    """Valid input for which there is no number: an integral diverges, or a search does not settle.

    Examples:
        >>> import hvpade
        >>> try:
        ...     hvpade.from_series("paper", "D9/9")["D9/9"].approximant.a_mu()
        ... except hvpade.NumericalError:
        ...     print("a branch point lies on the path")
        a branch point lies on the path
    """
