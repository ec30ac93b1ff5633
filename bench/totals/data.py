"""Sales with decimal prices."""

import random

rng = random.Random(3)
DATA = {
    "sales": [
        {
            "shop": f"shop{rng.randrange(40)}",
            "item": f"item{rng.randrange(25)}",
            "count": rng.randrange(1, 9),
            "price": rng.randrange(1, 400) + rng.choice([0.25, 0.5, 0.75]),
        }
        for _ in range(4000)
    ]
}
