"""peers/nanoc.y in the other forms that a parser can take."""
from typing import Callable

EXTRA_STATEMENTS = 800


def replaced(text: str, old: str, new: str) -> str:
    assert old in text, f"peers/nanoc.y has no {old!r}"
    return text.replace(old, new, 1)


def declaring(lines: str) -> Callable[[str], str]:
    return lambda grammar: replaced(grammar, "%expect", f"{lines}\n%expect")


def with_more_statements(grammar: str) -> str:
    """Each begins with a token of its own, which the input never has."""
    numbers = range(EXTRA_STATEMENTS)
    statements = "".join(f"  | WORD{n} expr SEMI {{ $$ = node({100 + n}, $2, 0, 0); }}\n" for n in numbers)
    grammar = replaced(grammar, "%%\n", "%token " + " ".join(f"WORD{n}" for n in numbers) + "\n%%\n")
    return replaced(grammar, "  | opt SEMI", statements + "  | opt SEMI")


def as_class(grammar: str) -> str:
    """The scanner stays as it is, so the header gives it the tokens' plain names."""
    tokens = [word for line in grammar.splitlines() if line.startswith("%token") for word in line.split()[1:]]
    names = "".join(f"const int {name} = yy::parser::token::{name};\n" for name in [*tokens, "YYUNDEF"])
    glue = "static int yylex(unsigned *) { return yylex(); }\n"
    glue += "void yy::parser::error(const std::string &message) { yyerror(message.c_str()); }"
    grammar = declaring(f'%skeleton "lalr1.cc"\n%code provides {{\n{names}}}\n%code {{\n{glue}\n}}')(grammar)
    return replaced(replaced(grammar, "yyparse()", "yy::parser().parse()"), "= realloc", "= (Node *) realloc")


FORMS: dict[str, Callable[[str], str]] = {
    "traced": declaring("%define parse.trace"),
    "larger": with_more_statements,
    "class": as_class,
    "pushed": declaring("%define api.push-pull both"),
    "corrected": declaring("%define parse.lac full"),
}
