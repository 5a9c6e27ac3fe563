"""The selected partition after its first few cuts, and the rectangle that the user has chosen in it."""

import numpy as np

from core.partition import LEAF, Partition
from explorer.state.results import Results


class Growth:
    """The tree is numbered breadth first, so after k cuts it holds the nodes 0..2k."""

    def __init__(self, results: Results) -> None:
        s = results.settings
        self.tree = results.estimate.partition.tree
        inner = np.flatnonzero(self.tree.axis != LEAF)
        self.all_cuts, made = len(inner), inner[: s.cuts]
        self.parents = np.append(0, made.repeat(2))
        self.leaves = np.setdiff1d(np.arange(len(self.parents)), made)
        self.nodes = Partition(self.tree.depths, self.tree.indices)
        self.cells = self.nodes[self.leaves]
        line = self._ancestry(s.cx, s.cy)
        self.chosen = line[min(s.up, len(line) - 1)]

    def choice_of(self, node: int) -> dict[str, float]:
        """The settings that choose a node."""
        x, y = ((self.nodes.lower[node] + self.nodes.upper[node]) / 2).tolist()
        return {"cx": x, "cy": y, "up": self._ancestry(x, y).index(node)}

    def _ancestry(self, x: float, y: float) -> list[int]:
        line = [int(self.leaves[self.cells.locate(np.array([[x, y]], float))[0]])]
        while line[-1]:
            line.append(int(self.parents[line[-1]]))
        return line
