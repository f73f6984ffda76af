"""Numbers as people read them."""


def format_cost(cost: float) -> str:
    return str(int(cost)) if float(cost).is_integer() and abs(cost) < 1e15 else f"{cost:.10g}"


def counted(count: int, singular: str, plural: str | None = None) -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"
