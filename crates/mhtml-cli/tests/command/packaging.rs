//! `--help`, `completions` and `man`.

use crate::support::Folder;

#[test]
fn each_names_the_options_and_the_subcommands() {
    let shells = ["bash", "zsh", "fish"].map(|shell| vec!["completions", shell]);
    for arguments in shells.into_iter().chain([vec!["--help"], vec!["man"]]) {
        let text = Folder::new().run(&arguments).output().replace("\\-", "-");
        assert!(text.contains("max-memory") && text.contains("repl"), "{arguments:?}");
    }
}
