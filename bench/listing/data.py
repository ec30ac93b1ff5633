"""Products with text that needs escaping."""

import random

rng = random.Random(1)
WORDS = (
    ['oak', 'rope', 'brass', 'lamp', 'canvas', 'tent', '&', 'pole', '<small>', '12"', 'kettle', 'crème', 'steel', 'wool', 'map', 'case']
)


def phrase(length: int) -> str:
    return " ".join(rng.choices(WORDS, k=length))


DATA = {
    "products": [
        {
            "id": n,
            "name": phrase(3),
            "summary": phrase(14),
            "cents": rng.randrange(100, 90_000),
            "stock": rng.randrange(6),
            "maker": {"name": phrase(2), "town": phrase(1)},
            "tags": rng.sample(WORDS, rng.randrange(4)),
        }
        for n in range(500)
    ]
}
