//! Runs the examples in the README and docs/, and fails on any that nothing runs.
//!
//! Each document has one scratch folder, which starts with a copy of `examples/`. Its fenced blocks
//! are taken in order, and the words after the opening fence say what is done with each.
//!
//! | block | what is done |
//! | --- | --- |
//! | `mhtml`, then `output` | The page is run, and must print just that and no warning. Neither block's last newline counts. |
//! | `mhtml`, then `error` | The page, named `page.mhtml`, must fail with just that message. |
//! | `sh` | Each line is run by a shell of its own, and must succeed. A `\` continues a line. |
//! | `console` | The same for each line after `$ `, which must print the lines below it. There a line `...` stands for any lines, `>>> ` and `... ` mark standard input, and `error` or `FAIL` allows a failure. |
//! | `rust` | It is a doctest, so `tests/doctests.rs` must list the document. |
//! | `text` | Nothing: it is a diagram or a table, and no example. |
//! | any, with `file=PATH` | It is saved there for the blocks below. If `output` or `error` follows, it is also run. |
//! | any, with `from=PATH` | It must be an excerpt of that file of the repository. |
//! | any, with `by=PATH` | That test or script of the repository covers it. In `sh` and `console`, the lines that start with `mhtml` are still run here. |
//!
//! A page must also get no finding from `check`, unless it fails, is an excerpt, or has `check=faulty`.
//!
//! `cargo` is too slow to run here, so it needs `by=`. `mhtml serve` and `--watch` are run until
//! they have started, the server on a free port; what they print is not compared.
//!
//! docs/reference is written from the tags' declarations, whose examples the suite runs.
//! To try one document: `MHTML_DOCUMENT=tutorial cargo test -p mhtml-cli manual`.

mod document;
mod links;
mod shell;
mod transcript;
mod websites;

use std::path::Path;
use std::{env, fs};

use self::document::{Block, Document};
use self::shell::Shell;
use crate::support::REPOSITORY;

/// The fault is described for the document's author.
type Outcome = Result<(), String>;

#[test]
fn every_example_does_what_it_shows() {
    let wanted = env::var("MHTML_DOCUMENT").unwrap_or_default();
    let documents = Document::all().into_iter().filter(|it| it.name.contains(&wanted));
    let faults: Vec<_> = documents.map(|document| faults(&document)).collect();
    assert!(!faults.is_empty(), "no document is called `{wanted}`");
    assert!(faults.concat().is_empty(), "\n{}\n", faults.concat().join("\n\n"));
}

#[test]
fn an_example_that_is_wrong_or_not_run_is_a_fault() {
    for (text, fault) in [
        ("```mhtml\n<add 1 2>\n```\n```output\n4\n```", "but it is:\n3"),
        ("```mhtml\n<include gone>\n```\n```output\n```", "cannot find"),
        ("```mhtml\n<get-var gone>\n```\n```output\n```", "nothing sets"),
        ("```mhtml\nfine\n```\n```error\n```", "status 0"),
        ("```mhtml\n<add 1 2>\n```", "nothing runs"),
        ("```output\n3\n```", "nothing runs"),
        ("    <add 1 2>", "nothing runs"),
        ("```rust\nlet a = 1;\n```", "doctests.rs"),
        ("```rust,ignore\nlet a = 1;\n```", "nothing runs"),
        ("```sh\nmhtml gone.mhtml\n```", "gone.mhtml"),
        ("```sh by=Cargo.toml\ncargo build\nmhtml gone.mhtml\n```", "gone.mhtml"),
        ("```sh\ncargo build\n```", "by="),
        ("```sh by=gone\ncargo build\n```", "cannot read gone"),
        ("```console\n$ echo '<add 1 2>' | mhtml\n...\n4\n```", "but it is:\n3"),
        ("```toml from=Cargo.toml\n[no.such.table]\n```", "no excerpt"),
    ] {
        let faults = faults(&Document::new("docs/wrong.md", text));
        assert!(matches!(&faults[..], [it] if it.contains(fault)), "{text}\n{faults:?}");
    }
}

fn faults(document: &Document) -> Vec<String> {
    let (shell, mut faults) = (Shell::new(), Vec::new());
    let mut blocks = document.blocks.iter().peekable();
    while let Some(block) = blocks.next() {
        let is_result = |next: &&Block| ["output", "error"].contains(&next.language.as_str());
        let result = blocks.next_if(|next| block.language == "mhtml" && is_result(next));
        if let Err(fault) = try_block(document, &shell, block, result) {
            faults.push(format!("{}:{}: {fault}", document.name, block.line));
        }
    }
    faults
}

fn try_block(document: &Document, shell: &Shell, block: &Block, result: Option<&Block>) -> Outcome {
    let [file, from, by] = ["file", "from", "by"].map(|key| block.attribute(key));
    if let Some(path) = file {
        shell.save(path, &block.text);
    }
    if let Some(path) = from {
        require(read(path)?.contains(&block.text), format!("this is no excerpt of {path}"))?;
    }
    by.map(read).transpose()?;
    let is_faulty =
        result.is_some_and(|it| it.language == "error") || block.attribute("check").is_some();
    if block.language == "mhtml" && from.is_none() && !is_faulty {
        check_page(shell, block)?;
    }
    match (block.language.as_str(), result) {
        (_, Some(result)) => try_page(shell, block, result),
        _ if file.or(from).is_some() => Ok(()),
        ("sh" | "console", _) => transcript::commands(block)
            .iter()
            .filter(|command| by.is_none() || command.line.starts_with("mhtml "))
            .try_for_each(|command| command.try_in(shell)),
        ("rust" | "rust,no_run", _) => require(
            read("tests/doctests.rs")?.contains(&format!("\"../{}\"", document.name)),
            "add this document to tests/doctests.rs",
        ),
        ("text", _) => Ok(()),
        _ => require(by.is_some(), format!("nothing runs this block; see {}", file!())),
    }
}

fn check_page(shell: &Shell, page: &Block) -> Outcome {
    let name = page.attribute("file").unwrap_or("page.mhtml");
    shell.save(name, &page.text);
    let (status, printed) = shell.run(&format!("mhtml check --strict {name}"), "");
    require(status == 0, printed)
}

fn try_page(shell: &Shell, page: &Block, result: &Block) -> Outcome {
    let name = page.attribute("file").unwrap_or_else(|| {
        shell.save("page.mhtml", less_newline(&page.text));
        "page.mhtml"
    });
    let (status, printed) = shell.run(&format!("mhtml --strict {name}"), "");
    let is_error = result.language == "error";
    require(status == i32::from(is_error), format!("status {status}, after:\n{printed}"))?;
    let expected = less_newline(&result.text);
    let has_last_newline = is_error || page.attribute("file").is_some();
    let actual = if has_last_newline { less_newline(&printed) } else { &printed };
    require(actual == expected, difference(expected, actual))
}

fn difference(expected: &str, actual: &str) -> String {
    format!("the document shows:\n{expected}␃\nbut it is:\n{actual}␃")
}

fn less_newline(text: &str) -> &str {
    text.strip_suffix('\n').unwrap_or(text)
}

fn read(path: &str) -> Result<String, String> {
    fs::read_to_string(Path::new(REPOSITORY).join(path))
        .map_err(|error| format!("cannot read {path}: {error}"))
}

fn require(holds: bool, fault: impl Into<String>) -> Outcome {
    if holds { Ok(()) } else { Err(fault.into()) }
}
