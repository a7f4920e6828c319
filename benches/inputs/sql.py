"""The keywords and the utility statements of peers/sql.l and peers/sql.y, and scripts for that pair."""
import random
from typing import Iterator

CORE = "select from where order by insert into values update set delete join on as or and not in".split()
NAMES = ["id", "name", "customer_id", "orders", "total", "price", "created_at", "status", "items", "quantity", "c", "o"]


def made_up(count: int) -> list[str]:
    rng = random.Random(1)
    words: dict[str, None] = {}
    while len(words) < count:
        syllables = (rng.choice("bcdfglmnprstv") + rng.choice("aeiou") for _ in range(rng.randint(2, 4)))
        words["".join(syllables) + rng.choice("lnrt")] = None
    return list(words)


# As in real dialects, most keywords may also be names.
WORDS = made_up(400 - len(CORE))
VERBS, UNRESERVED = WORDS[:130], WORDS[130:]


def options(verb: int) -> list[str]:
    return [UNRESERVED[(3 * verb + at) % len(UNRESERVED)] for at in range(3)]


def scanner(template: str) -> str:
    return template.replace("@KEYWORDS@", "\n".join(f"{word} return {word.upper()};" for word in CORE + WORDS))


def grammar(template: str) -> str:
    """It has over 1,200 rules."""
    declarations = ["%token " + " ".join(CORE + WORDS).upper()]
    rules = [f'unreserved: {word.upper()} {{ $$ = "{word}"; }} ;' for word in UNRESERVED]
    for number, verb in enumerate(VERBS):
        flag, named, valued = map(str.upper, options(number))
        declarations.append(f"%type <tree> {verb} {verb}_options {verb}_option")
        rules += [
            f"utility: {verb} ;",
            f"{verb}: {verb.upper()} name {verb}_options {{ $$ = node(query, {verb.upper()}, @$, $2, $3, NULL); }} ;",
            f"{verb}_options: %empty {{ $$ = NULL; }} | {verb}_options {verb}_option {{ $$ = NODE(',', @2, $1, $2); }} ;",
            f"{verb}_option: {flag} {{ $$ = NODE({flag}, @$, NULL, NULL); }}",
            f"  | {named} '(' names ')' {{ $$ = NODE({named}, @$, $3, NULL); }}",
            f"  | {valued} constant {{ $$ = NODE({valued}, @$, $2, NULL); }} ;",
        ]
    return template.replace("@DECLARATIONS@", "\n".join(declarations)).replace("@RULES@", "\n".join(rules))


def name(rng: random.Random) -> str:
    return rng.choice(UNRESERVED if rng.random() < 0.05 else NAMES)


def value(rng: random.Random, depth: int = 0) -> str:
    choice = rng.randrange(10 if depth < 2 else 8)
    if choice < 5:
        return name(rng) if choice < 3 else f"{name(rng)}.{name(rng)}"
    if choice < 8:
        return str(rng.randrange(10 ** rng.randint(1, 5))) if choice < 7 else f"'the {name(rng)} isn''t known'"
    if choice < 9:
        return f"coalesce({value(rng, depth + 1)}, {value(rng, depth + 1)})"
    return f"{value(rng, depth + 1)} {rng.choice('+-*/')} {value(rng, depth + 1)}"


def condition(rng: random.Random) -> str:
    tests = (f"{value(rng)} {rng.choice(['=', '=', '<', '>=', '<>'])} {value(rng)}" for _ in range(rng.randint(1, 3)))
    return rng.choice([" AND ", " AND ", " OR NOT "]).join(tests)


def statement(rng: random.Random) -> list[str]:
    choice, count = rng.randrange(10), rng.randint(1, 5)
    names, values = (", ".join(part(rng) for _ in range(count)) for part in [name, value])
    if choice < 5:
        tables = f"{name(rng)} JOIN {name(rng)} ON {condition(rng)}" if choice < 2 else name(rng)
        return [f"SELECT {values}", f"  FROM {tables}", f"  WHERE {condition(rng)}", f"  ORDER BY {name(rng)};"]
    if choice < 7:
        return [f"insert into {name(rng)} ({names})", f"  values ({values});"]
    if choice < 8:
        return [f"-- Bring the {name(rng)} up to date.", f"UPDATE orders SET total = {value(rng)} WHERE {condition(rng)};"]
    verb = rng.randrange(len(VERBS))
    flag, named, valued = map(str.upper, options(verb))
    return [f"{VERBS[verb].upper()} {name(rng)} {named} ({names}) {valued} {count} {flag};"]


def sql(size: int) -> Iterator[str]:
    rng = random.Random(1)
    while size > 0:
        lines = statement(rng)
        size -= len(lines)
        yield from lines
