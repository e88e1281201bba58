"""What students call the methods, in several languages, so that a heading can say whose table it is."""

import re
from collections.abc import Collection

_EULER = r"(?:euler\w*|эйлер\w*|欧拉|歐拉|오일러)"
_BETTERED = (
    r"(?:modif|improv|mejor|melhor|aprimor|aperfei|verbess|am[ée]lior|migli|ulepsz"
    r"|модиф|усоверш|улучш|исправл|改进|改進|修正)\w*|\bmod\b\.?"
)
_BACKWARD = (
    r"backward|impl[ií][cz]it\w*|implisit|atr[aá]s|regres+iv\w*|\bbtcs\b|laasonen"
    r"|неявн\w*|隐式?|隱式|向后|后向"
)
_FORWARD = (
    r"forward|expl[ií][cz]it\w*|eksplisit|adelante|progres+iv\w*|явн\w*|显式?|顯式|向前|前向|\bftcs\b|schmidt"
)


def _with_euler(qualifier: str) -> str:
    return rf"(?:{qualifier})(?:\W+\w+){{0,1}}?\W*{_EULER}|{_EULER}\W*(?:\w+\W+){{0,1}}?(?:{qualifier})"


# The longer name comes first, and is taken out of the text: "improved Euler" does not name Euler's method.
_STEPPING = {
    "modified-euler": rf"{_with_euler(_BETTERED)}|(?:imp|mod)euler",
    "heun": rf"{_EULER}\W*(?:cauchy|коши|с пересч)|heun|хойн|гюн|trapez|трапец|梯形",
    "crank-nicolson": r"crank|nich?olson|кранк|\bc-?n\b",
    "implicit": rf"{_with_euler(_BACKWARD)}|{_BACKWARD}",
    "explicit": rf"{_FORWARD}|{_EULER}",
    "runge-kutta": r"runge|kutta|\brk\W?\d*\b|рунге|龙格|ralston|ode\d\d|odeint|solve.ivp",
    "midpoint": r"mid.?point|punto medio|ponto m[eé]dio|mittelpunkt|中点",
    "taylor": r"taylor|тейлор|泰勒",
    "multistep": r"adams|bashforth|moulton|milne|адамс|милн|leap.?frog",
    "predictor": r"predi[ck]tor",
    "three-level": r"du.?fort|frankel|richardson",
}
_ROOTS = {
    "bisection": r"bi?sec+[tcç]|bisek|bagi dua|half.interval|interval.halving|dichotom|дихотом|половинн|二分",
    "false-position": r"fals[ae]\W+posi|posi\w+\W+fals|regula|\bchords?\b|хорд|试位",
    "secant": r"se[ck]ant|секущ|割线|弦截",
    "newton": r"newton|raphson|ньютон|касательн|牛顿",
    "fixed-point": r"fixed.?point|p[uo]nto fi[jx]o|point fixe|fixpunkt|прост\w+ итерац|不动点",
}
_SWEEPS = {
    "sor": r"\bs\.?o\.?r\b|relax|релакс|松弛",
    "jacobi": r"jacobi(?!an)|якоби|雅可比",
    "gauss-seidel": r"s(?:ei|ie)d[ea]l|li?ei?bman|зейдел|[赛塞]德尔",
}
_FAMILIES = [
    {name: re.compile(pattern, re.IGNORECASE) for name, pattern in family.items()}
    for family in (_STEPPING, _ROOTS, _SWEEPS)
]


def methods_named(text: str, like: Collection[str]) -> set[str]:
    """Only those of the same family count: Newton's law of cooling names no way to find a root."""
    named = set()
    text = text.replace("_", " ")
    for name, pattern in next((one for one in _FAMILIES if one.keys() & like), {}).items():
        text, count = pattern.subn(" ", text)
        if count:
            named.add(name)
    return named
