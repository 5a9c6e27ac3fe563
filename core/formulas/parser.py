"""A recursive-descent parser. From the loosest binding to the tightest, the grammar is:

    either     = both {"or" both}
    both       = comparison {"and" comparison}
    comparison = sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}
    sum        = product {("+" | "-") product}
    product    = signed {("*" | "/") signed | power}
    signed     = ("+" | "-") signed | power
    power      = atom ["^" signed | superscript]
    atom       = number | constant | variable | "(" either ")" | "|" either "|" | function arguments

Where people disagree on what a text means, as with 1/2x, it is refused.
"""

from functools import reduce
from itertools import pairwise

from core.formulas.errors import FormulaError
from core.formulas.operations import CONSTANTS, FUNCTIONS, VARIABLES
from core.formulas.tokens import BRACKETS, Token
from core.formulas.tree import Node, Number, Variable, axes_of, call, cost_of

# Far more nesting than anyone types, and far less than Python's recursion allows.
MAX_DEPTH = 24
# In additions a point. A class shares one server, and a formula is evaluated at millions of points.
MAX_COST = 250

_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_LETTERS = (*CONSTANTS, *VARIABLES)


def parse(text: str, tokens: list[Token]) -> Node:
    """The tree of the tokens of a text. Raises FormulaError if they are not a formula."""
    return _Parser(text, tokens).whole()


class _Parser:
    """Each rule of the grammar is a method, which takes the tokens that it reads and returns their tree."""

    def __init__(self, text: str, tokens: list[Token]) -> None:
        self._text = text
        self._tokens = tokens
        self._index = 0
        self._depth = 0
        self._open: list[str] = []  # the brackets and bars that are open, the innermost last

    def whole(self) -> Node:
        node = self._either()
        if self._next.kind != "end":
            raise self._unexpected()
        return node

    @property
    def _next(self) -> Token:
        return self._tokens[self._index]

    @property
    def _last(self) -> Token:
        return self._tokens[self._index - 1]

    def _take(self, *kinds: str) -> bool:
        """Move past the next token if it is of one of these kinds."""
        found = self._next.kind in kinds
        self._index += found
        return found

    def _call(self, name: str, *arguments: Node) -> Node:
        node = call(name, *arguments)
        if cost_of(node) > MAX_COST:
            raise FormulaError("The formula takes too long to compute. Use fewer terms.", self._last.start)
        return node

    def _either(self) -> Node:
        node = self._both()
        while self._take("or"):
            node = self._call("max", self._is_true(node), self._is_true(self._both()))
        return node

    def _both(self) -> Node:
        node = self._comparison()
        while self._take("and"):
            node = self._call("*", self._is_true(node), self._is_true(self._comparison()))
        return node

    def _is_true(self, node: Node) -> Node:
        return self._call("!=", node, Number(0.0))

    def _comparison(self) -> Node:
        """A chain such as a < b < c holds where each of its links does."""
        sides = [self._sum()]
        signs = []
        while self._take(*_COMPARISONS):
            signs.append(self._last.kind)
            sides.append(self._sum())
        links = [self._call(sign, *pair) for sign, pair in zip(signs, pairwise(sides), strict=True)]
        return reduce(lambda a, b: self._call("*", a, b), links) if links else sides[0]

    def _sum(self) -> Node:
        node = self._product()
        while self._take("+", "-"):
            node = self._call(self._last.kind, node, self._product())
        return node

    def _product(self) -> Node:
        node = self._signed()
        while True:
            if self._take("*"):
                node = self._call("*", node, self._signed())
            elif self._take("/"):
                node = self._call("/", node, self._signed())
                if self._factor_follows():
                    raise self._ambiguous("this is below the fraction bar", "1/(2x) or (1/2)x")
            elif self._factor_follows():
                node = self._call("*", node, self._signed())
            else:
                return node

    def _factor_follows(self) -> bool:
        """Whether a factor comes next with no sign before it, as in 2x."""
        if self._next.kind == "|":
            return self._open[-1:] != ["|"]
        return self._next.kind in (*_LETTERS, *FUNCTIONS, *BRACKETS, "√")

    def _signed(self) -> Node:
        # Every recursion of the grammar passes through here.
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise FormulaError(f"The formula is nested more than {MAX_DEPTH} deep.", self._next.start)
        if self._take("-"):
            node = self._call("negative", self._signed())
        else:
            node = self._signed() if self._take("+") else self._power()
        self._depth -= 1
        return node

    def _power(self) -> Node:
        base = self._atom()
        if self._take("superscript"):
            return self._call("^", base, Number(self._last.value))
        if not self._take("^"):
            return base
        exponent = self._signed()
        # x^2y is plainly a product, but many who write e^-2x mean e^(-2x).
        is_bare = self._last.kind not in BRACKETS.values()
        is_joined = self._next.start == self._last.stop or not axes_of(exponent)
        if not axes_of(base) and is_bare and is_joined and self._factor_follows():
            raise self._ambiguous("this is in the exponent", "e^(2x) or e^2*x")
        return self._call("^", base, exponent)

    def _atom(self) -> Node:
        token = self._next
        if self._take("number"):
            return Number(token.value)
        if self._take(*CONSTANTS):
            return Number(CONSTANTS[token.kind])
        if self._take(*VARIABLES):
            return Variable(VARIABLES.index(token.kind))
        if self._take(*FUNCTIONS):
            return self._function(token)
        if self._take("√"):
            return self._root()
        if token.kind in BRACKETS:
            return self._enclosed(several=False)[0]
        if token.kind == "|":
            inside = self._enclosed(several=False)[0]
            if not axes_of(inside):
                raise FormulaError("It is not clear which bars belong together. Write abs(…).", token.start)
            return self._call("abs", inside)
        place = "at the end" if token.kind == "end" else f"before “{self._spelling(token)}”"
        raise FormulaError(f"A number, a variable or a bracket is missing {place}.", token.start)

    def _enclosed(self, several: bool) -> list[Node]:
        """What stands between the bracket or bar that comes next and its partner."""
        opening = self._next
        closing = BRACKETS.get(opening.kind, "|")
        self._take(opening.kind)
        self._open.append(opening.kind)
        parts = [self._either()]
        while several and self._take(",", ";"):
            parts.append(self._either())
        if self._next.kind in ("end", *BRACKETS.values()) and self._next.kind != closing:
            advice = " For a choice of conditions, write “or”." if closing == "|" else ""
            raise FormulaError(f"This “{opening.kind}” has no “{closing}” to close it.{advice}", opening.start)
        if not self._take(closing):
            raise self._unexpected()
        self._open.pop()
        return parts

    def _function(self, name: Token) -> Node:
        if FUNCTIONS[name.kind].arguments > 1:
            return self._function_of_several(name)
        exponent = None
        if self._take("superscript", "^"):  # as in sin²x
            is_number = self._last.kind == "superscript" or self._take("number")
            if not is_number or self._last.value <= 0:
                raise FormulaError(f"Write the power after the argument, as in {name.kind}(x)^2.", self._last.start)
            exponent = Number(self._last.value)
        argument = self._enclosed(several=False)[0] if self._next.kind in BRACKETS else self._bare_argument(name)
        node = self._call(name.kind, argument)
        return node if exponent is None else self._call("^", node, exponent)

    def _bare_argument(self, name: Token) -> Node:
        """An argument without brackets, as in sin 2πx or log|x|."""
        if self._next.kind == "|":
            return self._atom()
        # log2x could be log(2x) as well.
        if self._next.kind not in ("number", *_LETTERS) or name.kind in ("log2", "log10"):
            raise FormulaError(f"Put the argument in brackets, as in {name.kind}(x).", self._next.start)
        node = self._atom()
        while self._next.kind in _LETTERS:
            node = self._call("*", node, self._atom())
        may_go_on = self._next.kind in ("^", "superscript", "/", *BRACKETS)
        if may_go_on or (self._next.kind == "*" and not axes_of(node)):
            rest = {"^": "^2", "superscript": "^2", "/": "/2"}.get(self._next.kind, "*y")
            readings = f"{name.kind}(x{rest}) or {name.kind}(x){rest}"
            raise self._ambiguous(f"this is in the argument of {name.kind}", readings)
        return node

    def _root(self) -> Node:
        """What follows the sign √."""
        if self._next.kind in BRACKETS:
            return self._call("sqrt", self._atom())
        node = self._call("sqrt", self._signed())
        if self._factor_follows():
            raise self._ambiguous("this is under the root", "√(2x) or √(2)x")
        return node

    def _function_of_several(self, name: Token) -> Node:
        """min and max take any number of arguments, unless a surplus one may be the decimals of another."""
        wanted = FUNCTIONS[name.kind].arguments
        first = self._index
        arguments = self._enclosed(several=True) if self._next.kind in BRACKETS else []
        if len(arguments) == wanted:
            return self._call(name.kind, *arguments)
        for comma in self._tokens[first : self._index]:
            around = self._text[comma.start - 1 : comma.stop + 1]
            if comma.kind == "," and around[0].isdigit() and around[-1].isdigit() and len(arguments) > wanted:
                advice = "Write decimals with a point, and put a space after a comma between arguments."
                raise FormulaError(f"This could be a decimal comma. {advice}", comma.start)
        if name.kind in ("min", "max") and len(arguments) > wanted:
            return reduce(lambda a, b: self._call(name.kind, a, b), arguments)
        example = "if(x < 0.5, 1, 2)" if name.kind == "if" else f"{name.kind}(x, 0.5)"
        raise FormulaError(f"{name.kind} needs {wanted} arguments, as in {example}.", name.start)

    def _spelling(self, token: Token) -> str:
        return self._text[token.start : token.stop]

    def _ambiguous(self, question: str, examples: str) -> FormulaError:
        return FormulaError(f"It is not clear whether {question}. Add brackets, as in {examples}.", self._next.start)

    def _unexpected(self) -> FormulaError:
        """The error for a token that cannot follow a complete expression."""
        token = self._next
        if token.kind == "number":
            reason = "A sign is missing before this number. Write * for a product, or ^ for a power."
        elif token.kind in BRACKETS.values():
            reason = "This bracket closes nothing."
        elif token.kind in (",", ";"):
            reason = "Only min, max, mod and if take several arguments. A decimal comma needs a digit on each side."
        else:
            reason = f"“{self._spelling(token)}” cannot stand here. Add brackets to show what is meant."
        return FormulaError(reason, token.start)
