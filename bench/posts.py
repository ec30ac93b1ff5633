"""Make up the posts of a blog. No two share a paragraph or a block of code."""

import datetime
import random
from pathlib import Path

SYLLABLES = ["ba", "cor", "den", "el", "fa", "gin", "ho", "is", "ju", "kel", "lo", "mar", "ne", "or", "pi", "ru"]
TAGS = 60
FIRST_DAY = datetime.datetime(1990, 1, 1)
CODE = {
    "rust": """/// {sentence}
pub fn {a}({b}: &[u32], {c}: &str) -> Option<String> {{
    let mut {d} = Vec::with_capacity({n});
    for (index, {e}) in {b}.iter().enumerate() {{
        if {e} % {m} == 0 && index > {n} {{
            {d}.push(format!("{a}-{{}}-{{}}", {c}, {e}));
        }}
    }}
    {d}.into_iter().max_by_key(|{e}| {e}.len())
}}
""",
    "python": '''def {a}({b}: list[int], {c}: str = "{d}") -> dict[str, int]:
    """{sentence}"""
    {d} = {{}}
    for index, {e} in enumerate({b}):
        if {e} % {m} == 0 and index > {n}:
            {d}[f"{{{c}}}-{{index}}"] = {e} * {m}
    return {d}
''',
    "js": """// {sentence}
export async function {a}({b}, {c} = {n}) {{
  const {d} = await fetch(`/{e}/${{{b}}}`);
  if (!{d}.ok) throw new Error("no {a}");
  const {{ {e} }} = await {d}.json();
  return {e}.filter((it) => it.{b} > {m}).slice(0, {c});
}}
""",
    "sh": """# {sentence}
for {a} in {b}/*.txt; do
  grep -c "{c}" "${a}" | head -n {m} >> {d}.log
done
echo "{e}: {n}"
""",
}


def word(rng: random.Random) -> str:
    return "".join(rng.choices(SYLLABLES, k=rng.randint(1, 3)))


def sentence(rng: random.Random) -> str:
    return " ".join(word(rng) for _ in range(rng.randint(6, 16))).capitalize() + "."


def paragraph(rng: random.Random) -> str:
    marked = [f"*{word(rng)}*", f"**{word(rng)}**", f"`{word(rng)}`", f"[{word(rng)}](https://example.org/{word(rng)})"]
    sentences = [sentence(rng) for _ in range(rng.randint(3, 7))]
    sentences[-1] = f"{sentences[-1][:-1]} {rng.choice(marked)}."
    return "\n".join(sentences)


def code(rng: random.Random) -> str:
    language, names = rng.choice(sorted(CODE)), {letter: f"{word(rng)}_{word(rng)}" for letter in "abcde"}
    text = CODE[language].format(sentence=sentence(rng), n=rng.randrange(1000), m=rng.randint(2, 9), **names)
    return f"```{language}\n{text}```"


def post(rng: random.Random, has_code: bool) -> str:
    """About 500 words, under three headings."""
    tags = ", ".join(f"topic{it}" for it in rng.sample(range(TAGS), rng.randint(1, 4)))
    blocks = [f"---\ntitle: {sentence(rng)[:50].strip(' .')}\ntags: [{tags}]\n---", paragraph(rng)]
    for _ in range(3):
        blocks += [f"## {word(rng).title()} {word(rng)}", paragraph(rng), paragraph(rng)]
    blocks.append("\n".join(f"- {sentence(rng)}" for _ in range(4)))
    blocks += [code(rng)] if has_code else []
    return "\n\n".join([*blocks, paragraph(rng)]) + "\n"


def write_posts(folder: Path, count: int, code_share: float) -> None:
    rng = random.Random(7)
    folder.mkdir(parents=True)
    for number in range(count):
        day = (FIRST_DAY + datetime.timedelta(hours=6 * number)).date()
        text = post(rng, rng.random() < code_share)
        (folder / f"{day}-{word(rng)}-{number}.md").write_text(text)
