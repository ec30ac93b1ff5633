"""A discussion: comments with replies, four levels deep."""

import random

rng = random.Random(2)
WORDS = ['i', 'think', 'the', 'ferry', 'is', 'late', 'again', '&', 'nobody', 'said', 'why', 'but', '<b>', 'is', 'not', 'bold', 'here', '"really"', 'naïve']


def comment(depth: int) -> dict[str, object]:
    return {
        "author": rng.choice(["ada", "bo", "cyd", "dée"]),
        "role": rng.choice(["guest", "member", "member", "staff"]),
        "score": rng.randrange(-3, 40),
        "text": " ".join(rng.choices(WORDS, k=18)),
        "replies": [comment(depth - 1) for _ in range(rng.randrange(4) if depth else 0)],
    }


DATA = {"comments": [comment(4) for _ in range(60)]}
