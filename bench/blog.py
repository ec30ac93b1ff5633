#!/usr/bin/env python3
"""Time `mhtml build` of the blog that `mhtml new` writes, beside Hugo with the same posts.

It fails if a clean build takes over a quarter of Hugo's CPU time, if a build after one post is edited
takes over a fifth of a clean one, or if ten times the posts take over twelve times as long.
"""

import argparse
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from build import REPOSITORY, Timing
from compare import timed
from posts import write_posts

BASE_URL = "https://example.org/blog/"


def run(command: list[str]) -> Timing:
    # What an earlier run has written would otherwise go to the disk during this one.
    os.sync()
    done, cpu, wall = timed(command, capture_output=True, text=True)
    if done.returncode or "warning" in done.stderr:
        raise SystemExit(f"{' '.join(command)}:\n{done.stdout}{done.stderr}")
    return Timing(wall, cpu)


def make_blog(program: str, root: Path, posts: int, code_share: float) -> None:
    subprocess.run([program, "new", str(root)], check=True, stdout=subprocess.DEVNULL)
    shutil.rmtree(root / "_posts")
    write_posts(root / "_posts", posts, code_share)
    settings = root / "_site.yaml"
    settings.write_text(settings.read_text().replace("posts-per-page: 3", "posts-per-page: 10"))


def build(program: str, root: Path, output: Path) -> Timing:
    return run([program, "build", str(root), "-o", str(output), "--base-url", BASE_URL])


def build_after_edit(program: str, root: Path, output: Path) -> Timing:
    """Add a paragraph to the post in the middle, and check that its page shows it."""
    posts = sorted((root / "_posts").iterdir())
    post, mark = posts[len(posts) // 2], f"Edited for {output.name}."
    post.write_text(f"{post.read_text()}\n{mark}\n")
    timing = build(program, root, output)
    if mark not in (output / "posts" / post.stem[len("2031-01-01-") :] / "index.html").read_text():
        raise SystemExit(f"the edit of {post.name} is not in its page")
    return timing


def pages(output: Path) -> set[Path]:
    return {path.relative_to(output) for path in output.rglob("index.html")}


def measure(args: argparse.Namespace, scratch: Path, number: int) -> dict[str, Timing]:
    ours, theirs = scratch / f"ours-{number}", scratch / f"hugo-{number}"
    row = {
        "Hugo": run([args.hugo, "--quiet", "-s", str(scratch / "hugo"), "-d", str(theirs)]),
        "clean": build(args.mhtml, scratch / "blog", ours),
        "one post edited": build_after_edit(args.mhtml, scratch / "blog", ours),
        "unchanged": build(args.mhtml, scratch / "blog", ours),
        "ten times the posts": build(args.mhtml, scratch / "large", scratch / f"large-{number}"),
    }
    if odd := (pages(ours) ^ pages(theirs)) - {Path("page/1/index.html")}:
        raise SystemExit(f"only one of the two wrote {min(odd)}")
    return row


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mhtml", default=str(REPOSITORY / "target/release/mhtml"))
    parser.add_argument("--hugo", default="hugo")
    parser.add_argument("--posts", type=int, default=5000, metavar="N")
    parser.add_argument("--code", type=float, default=0.5, metavar="SHARE", help="of the posts that have code")
    parser.add_argument("--runs", type=int, default=3, metavar="N")
    args = parser.parse_args()
    if args.posts < 1 or args.runs < 1 or not all(map(shutil.which, [args.mhtml, args.hugo])):
        parser.error("--posts and --runs must be positive, and --mhtml and --hugo must be programs")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        make_blog(args.mhtml, scratch / "blog", args.posts, args.code)
        make_blog(args.mhtml, scratch / "large", 10 * args.posts, args.code)
        shutil.copytree(REPOSITORY / "bench/hugo", scratch / "hugo")
        shutil.copytree(scratch / "blog/_posts", scratch / "hugo/content/posts")
        rows = [measure(args, scratch, number) for number in range(args.runs)]
    cpu = {name: min(row[name].cpu for row in rows) for name in rows[0]}
    print(f"{args.posts} posts, {args.code:.0%} with code, best of {args.runs}")
    print(f"{'build':22}{'CPU ms':>10}{'wall ms':>10}")
    for name, time in cpu.items():
        print(f"{name:22}{time * 1e3:10.0f}{min(row[name].wall for row in rows) * 1e3:10.0f}")
    bounds = [("clean", "Hugo", 0.25), ("one post edited", "clean", 0.2), ("ten times the posts", "clean", 12)]
    for top, bottom, bound in bounds:
        print(f"{top} / {bottom}: {cpu[top] / cpu[bottom]:.2f} (at most {bound})")
    return int(any(cpu[top] > bound * cpu[bottom] for top, bottom, bound in bounds))


if __name__ == "__main__":
    raise SystemExit(main())
