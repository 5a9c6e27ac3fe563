"""What the page says about the weights of a table's rows."""

from core.arrays import Ints
from core.data import effective_size, equally_weighted
from core.data.tables import Weights
from core.estimation import MIN_POINTS
from explorer.errors import UserError
from explorer.stages.origins import Tabular
from explorer.stages.tables import table_in


def rows_of_points(weights: Weights) -> Ints:
    """The row of each point that the paper's estimator takes. Raises if they are too few."""
    rows = equally_weighted(weights.values)
    if len(rows) < MIN_POINTS:
        raise UserError(
            f"Nearly all the weight in “{weights.name}” rests on fewer than {MIN_POINTS} rows, too few for a density. "
            "Check the column and what its weights are, or draw more rows from where the weights are large."
        )
    return rows


def in_brief(weights: Weights) -> str:
    """It follows the number of rows."""
    if weights.kind == "counts":
        return f", counted {weights.values.sum():,.0f} times by “{weights.name}”"
    return f", weighted by “{weights.name}” and worth {effective_size(weights.values):,.0f} equal ones"


def ignored_in_brief(origin: Tabular) -> str:
    """It follows the number of rows, above the pictures. It is empty if nothing is ignored."""
    return ", with their weights ignored" if ignored_weights(origin) else ""


def facts(weights: Weights, points: int) -> list[str]:
    if weights.kind == "counts" and points == weights.values.sum():
        return [weights.note]
    return [
        f"The ensemble uses every row. All else needs equal weights, and uses {points:,} points drawn by weight.",
        weights.note,
    ]


def ignored_weights(origin: Tabular) -> list[str]:
    """A warning, if a column evidently holds weights and none is chosen."""
    evident = table_in(origin.file).evident_weights
    if origin.weights or not evident:
        return []
    return [
        f"The weights are being ignored: “{evident[0]}” looks like the rows' weights, but every row counts the same "
        "in these pictures. Choose it under Weights."
    ]
