"""Decision diagrams of the Boolean graph: exact probabilities, importance and cut sets, or else proven bounds."""

from weaklink._budget import TooLarge
from weaklink._diagram.bounds import Bounds, bound
from weaklink._diagram.build import build_diagram
from weaklink._diagram.chances import Chances
from weaklink._diagram.cut_sets import CutSets
from weaklink._diagram.diagram import Conditionals, Diagram
from weaklink._diagram.warm import warm

__all__ = ["Bounds", "Chances", "Conditionals", "CutSets", "Diagram", "TooLarge", "bound", "build_diagram", "warm"]
