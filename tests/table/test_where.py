"""`where` against a reference with exact fractions, and what it says when in doubt."""

import operator
import random
import warnings
from fractions import Fraction
from itertools import pairwise

import nwbstim
import pytest
from support import tool
from support.files import write_protocol

# A dimension is the powers of amperes, volts and seconds.
UNITS = {
    "pA": (Fraction(1, 10**12), (1, 0, 0)),
    "mV": (Fraction(1, 10**3), (0, 1, 0)),
    "ms": (Fraction(1, 10**3), (0, 0, 1)),
    "Hz": (Fraction(1), (0, 0, -1)),
    "fC": (Fraction(1, 10**15), (1, 0, 1)),
    "pA/s": (Fraction(1, 10**12), (1, 0, -1)),
}
VALUES = [-30, 0, 10, 20, 30, 45, 300]
RELATIONS = dict(
    zip(
        ["<", "<=", ">", ">=", "==", "!="],
        [operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne],
        strict=True,
    )
)
SPELLINGS = {
    "square_pulse": "SquarePulse",
    "pulse_train": "Pulse Train",
    "ramp": "RampStimulusComponent",
}
ABSENT, MEANINGLESS = "absent", "meaningless"


def components(unit):
    chance = random.Random(unit)

    def some(unit, least=1):
        return chance.choice([value for value in VALUES if value >= least]), unit

    for k in range(12):
        shapes = {
            "square_pulse": {"amplitude": some(unit, -99)},
            "pulse_train": {"amplitude": some(unit, -99), "frequency": some("Hz")},
            "ramp": {"initial_amplitude": some(unit, -99)},
        }
        kind = list(shapes)[k % 3]
        times = {"start_time": some("ms", 0), "duration": some("ms")}
        yield {"name": f"{unit}_{k}", "type": kind, **times, **shapes[kind]}


ROWS = [*components("pA"), *components("mV")]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("where")
    more = {"pulse_train": {"n_pulses": 200, "pulse_duration": "1 ms"}, "ramp": {"slope": 0}}
    for clamp, unit in [("current", "pA"), ("voltage", "mV")]:
        written = [
            {k: v if isinstance(v, str) else f"{v[0]} {v[1]}" for k, v in row.items()}
            | more.get(row["type"], {})
            for row in components(unit)
        ]
        protocol = write_protocol(folder / "p.json", written, clamp=clamp, rate=1000, duration=1)
        nwbstim.create(protocol, folder / f"{clamp}.nwb")
    return folder


def in_si(quantity):
    scale, dimension = UNITS[quantity[1]]
    return quantity[0] * scale, dimension


def combine(symbol, a, b):
    if ABSENT in (a, b) or MEANINGLESS in (a, b):
        return ABSENT if ABSENT in (a, b) else MEANINGLESS
    if symbol == "*":
        return a[0] * b[0], tuple(map(operator.add, a[1], b[1]))
    return (a[0] + b[0] if symbol == "+" else a[0] - b[0], a[1]) if a[1] == b[1] else MEANINGLESS


def relate(relation, a, b):
    if ABSENT in (a, b):
        return relation == "!="
    return MEANINGLESS not in (a, b) and a[1] == b[1] and RELATIONS[relation](a[0], b[0])


def random_number(chance, depth):
    """Its text, and the function that gives its value in a row."""
    if depth > 0 and chance.random() < 0.3:
        symbol = chance.choice("+-*")
        (left, a), (right, b) = (random_number(chance, depth - 1) for _ in range(2))
        return f"({left} {symbol} {right})", lambda row: combine(symbol, a(row), b(row))
    if chance.random() < 0.6:
        column = chance.choice(["amplitude", "duration", "start_time", "frequency"])
        return column, lambda row: in_si(row[column]) if column in row else ABSENT
    quantity = chance.choice(VALUES), chance.choice(["pA", "mV", "ms", "ms", *UNITS])
    return chance.choice(["", " "]).join(map(str, quantity)), lambda _: in_si(quantity)


def random_comparison(chance):
    if chance.random() < 0.2:
        kind, relation = chance.choice(list(SPELLINGS)), chance.choice(["==", "!="])
        text = f"type {relation} '{chance.choice([kind, SPELLINGS[kind]])}'"
        return text, lambda row: RELATIONS[relation](row["type"], kind)
    texts, values = zip(
        *(random_number(chance, 2) for _ in range(chance.choice([2, 2, 3]))), strict=True
    )
    relations = [chance.choice(list(RELATIONS)) for _ in texts[1:]]
    text = texts[0] + "".join(f" {r} {t}" for r, t in zip(relations, texts[1:], strict=True))
    links = list(zip(relations, pairwise(values), strict=True))
    return text, lambda row: all(relate(r, a(row), b(row)) for r, (a, b) in links)


def random_condition(chance, depth=1):
    """Alternatives of conjunctions without brackets, so that precedence is tested."""

    def factor():
        if depth == 0 or chance.random() < 0.8:
            return random_comparison(chance)
        text, holds = random_condition(chance, depth - 1)
        return f"({text})", holds

    terms = [[factor() for _ in range(chance.randint(1, 2))] for _ in range(chance.randint(1, 4))]
    both, either = chance.choice([(" && ", " || "), (" and ", " or ")])
    text = either.join(both.join(text for text, _ in term) for term in terms)
    return text, lambda row: any(all(holds(row) for _, holds in term) for term in terms)


def names(folder, where):
    return set(nwbstim.table(folder, where=where)["name"])


def test_random_conditions_agree_with_the_reference(folder):
    chance = random.Random(1)
    selective = 0
    for _ in range(200):
        text, holds = random_condition(chance)
        expected = {row["name"] for row in ROWS if holds(row)}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", nwbstim.StimulusWarning)
            assert names(folder, text) == expected, text
        selective += 0 < len(expected) < len(ROWS)
    assert selective > 50


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("where", "same_as"),
    [
        ("10 pA < amplitude < 45 pA", "amplitude > 10 pA && amplitude < 45 pA"),
        ("amplitude > 5 mV", "amplitude > 0.005 && unit == 'volts'"),
        ("unit == 'V'", "unit == 'volts'"),
        (
            "type == “SquarePulse” AND amplitude ≥ −0.00003 µA",
            "type == 'square_pulse' && unit == 'A'",
        ),
        ("abs(amplitude) == 30 pA", "amplitude == 30 pA || amplitude == -30 pA"),
        ("max(duration, start_time) > 0.1", "duration > 0.1 || start_time > 0.1"),
        ("sqrt(duration^2) == 30 ms", "duration == 30 ms"),
        ("-2^2 * duration == -120 ms", "duration == 30 ms"),
        ("duration == 100 ms + 200 ms", "duration == 0.3"),
        ("1 / frequency < 40 ms", "frequency > 25"),
        ("amplitude > 0.2 pC/duration", "amplitude * duration > 200 fC"),
        ("type == 'ramp' ? duration > 20 ms : 0", "type == 'ramp' && duration > 20 ms"),
    ],
)
def test_other_ways_to_say_it(folder, where, same_as):
    assert set() < names(folder, where) == names(folder, same_as) < {row["name"] for row in ROWS}


@pytest.mark.parametrize(
    ("where", "note"),
    [
        ("amplitude > 5 mV", "no row has amplitude in volts"),
        ("amplitude != 5 mV && amplitude", "no row has amplitude in volts"),
        ("duration > amplitude", "`duration > amplitude` compares nothing"),
        ("name == 5", "`name == 5` compares nothing"),
        (
            "type == 'sqare_pulse'",
            'neither built in nor found in any file; did you mean "square_pulse"',
        ),
    ],
)
def test_a_comparison_that_no_row_could_meet_is_told(folder, where, note):
    done = tool.nwbstim("table", folder / "current.nwb", "--where", where)
    assert note in done.stderr and done.stdout.count("\n") == 1


@pytest.mark.parametrize("where", ["amplitude > 5 V", "type == 'Chirp'", "name == 'nobody'"])
def test_a_sound_search_that_finds_nothing_is_silent(folder, where):
    done = tool.nwbstim("table", folder, "--where", where)
    assert done.stderr == "" and done.stdout.count("\n") == 1


@pytest.mark.parametrize(
    ("where", "cause"),
    [
        ("type == 'ramp' && amplitude > 5 pA <", "it ends where"),
        ("type == 'ramp' or 'chirp'", "'chirp' is compared with nothing"),
        ("amplitude > '5 pA'", "'5 pA' is a text"),
        ("amplitude > 5 pX", "unknown unit"),
        ("duration > 0,5", "decimals with a point"),
        ("name == 'a", "not closed"),
        ("(duration > 1", '")"'),
        ("size(duration) > 1", "no function"),
        ("duration § 1", "it has §"),
        ("(" * 200 + "1" + ")" * 200, "deeper"),
    ],
)
def test_an_error_quotes_the_expression_as_it_was_typed(folder, where, cause):
    told = tool.nwbstim("table", folder, "--where", where, status=2).stderr
    assert f"`{where}`" in told and cause in told
