//! `new`: writes a small site to start from.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::failure::{Failure, Outcome};
use crate::{Cli, terminal};

/// The files of a template, each with its path. `templates` holds links to the examples.
macro_rules! files {
    ($template:literal: $($path:literal),+ $(,)?) => {
        &[$(($path, include_str!(concat!("../../templates/", $template, "/", $path)))),+]
    };
}

type Files = &'static [(&'static str, &'static str)];

const BLOG: Files = files!("blog":
    "404.mhtml",
    "_config.mhtml",
    "_parts/about.md",
    "_parts/blog.mhtml",
    "_parts/layout.mhtml",
    "_posts/2026-01-05-how-it-is-made.md",
    "_posts/2026-01-12-tables-and-notes.md",
    "_posts/2026-01-27-code-in-colour.md",
    "_posts/2026-02-16-publishing.md",
    "_posts/2026-03-02-writing-a-post.md",
    "_posts/2026-03-20-an-unfinished-thought.md",
    "_site.yaml",
    "about.mhtml",
    "code.css.mhtml",
    "feed.xml.mhtml",
    "icon.svg",
    "index.mhtml",
    "posts/index.mhtml",
    "sitemap.xml.mhtml",
    "style.css",
    "tags/index.mhtml",
);

const APP: Files = files!("app":
    "404.mhtml",
    "_config.mhtml",
    "_migrations/001-tables.sql",
    "_parts/app.mhtml",
    "_parts/issue-form.mhtml",
    "_parts/issue.mhtml",
    "_parts/layout.mhtml",
    "_parts/refusal.mhtml",
    "icon.svg",
    "index.mhtml",
    "issues.json.mhtml",
    "issues/[id].mhtml",
    "issues/[id]/delete.mhtml",
    "issues/[id]/edit.mhtml",
    "issues/[id]/file.mhtml",
    "issues/new.mhtml",
    "login.mhtml",
    "logout.mhtml",
    "signup.mhtml",
    "style.css",
);

#[derive(Debug, clap::Args)]
pub(super) struct NewArguments {
    /// The folder to make. If it exists, it must be empty
    #[arg(value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    folder: PathBuf,

    /// What to write
    #[arg(long, value_name = "NAME", default_value = "blog")]
    template: Starter,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Starter {
    /// Posts in Markdown, with tags, a feed and a site map
    Blog,
    /// An issue tracker, with accounts, forms and a database
    App,
}

pub(super) fn run(cli: &Cli, NewArguments { folder, template }: &NewArguments) -> Outcome {
    let (what, files) = match template {
        Starter::Blog => ("a blog", BLOG),
        Starter::App => ("an application", APP),
    };
    let refusal =
        |cause| Failure::cannot(format_args!("write {what} in {}", folder.display()), cause);
    let existed = match fs::read_dir(folder).map(|mut entries| entries.next().is_none()) {
        Ok(true) => true,
        Ok(false) => return Err(refusal(io::Error::other("the folder is not empty"))),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => false,
        Err(cause) => return Err(refusal(cause)),
    };
    let mut made = Vec::new();
    if let Err(cause) =
        files.iter().try_for_each(|(path, text)| write(&folder.join(path), text, &mut made))
    {
        undo(&made, folder, existed);
        return Err(refusal(cause));
    }
    let path = folder.to_string_lossy();
    let path = if path.starts_with('-') { format!("./{path}").into() } else { path };
    let quoted = |word: &str| shlex::try_quote(word).unwrap_or(word.into()).into_owned();
    let database = match template {
        Starter::Blog => String::new(),
        Starter::App => format!(
            "--database {} ",
            quoted(&format!("{}/_tracker.db", path.trim_end_matches('/')))
        ),
    };
    terminal::print(format!(
        "Wrote {what} in {path}. To see it, run:\n\n    {} serve --dev {database}{}\n",
        cli.name,
        quoted(&path)
    ))?;
    Ok(ExitCode::SUCCESS)
}

fn write(path: &Path, text: &str, made: &mut Vec<PathBuf>) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut file = fs::File::create_new(path)?;
    made.push(path.to_owned());
    file.write_all(text.as_bytes())
}

/// Takes back half a site, so that the command can be given again. What cannot be removed stays.
fn undo(made: &[PathBuf], folder: &Path, existed: bool) {
    for file in made {
        _ = fs::remove_file(file);
        let mut folders = file.ancestors().skip(1).take_while(|it| *it != folder);
        folders.all(|it| fs::remove_dir(it).is_ok());
    }
    if !existed {
        _ = fs::remove_dir(folder);
    }
}
