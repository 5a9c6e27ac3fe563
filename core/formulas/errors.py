"""The error for a text that cannot be read as a formula."""


class FormulaError(ValueError):
    """`reason` says what is wrong, and `position` is the index in the text where it is, from 0 to the text's length."""

    def __init__(self, reason: str, position: int) -> None:
        super().__init__(reason, position)
        self.reason = reason
        self.position = position

    def __str__(self) -> str:
        return f"At character {self.position + 1} of the formula: {self.reason}"
