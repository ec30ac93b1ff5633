//! Where CGI scripts count wrong passwords, since each request has a process of its own.

use std::fs::{self, DirBuilder, File};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::{env, io};

use mhtml_stdlib::sessions::PasswordFailures;
use rustix::process::geteuid;

pub(super) fn between_processes() -> PasswordFailures {
    PasswordFailures::in_file(|| {
        open().map_err(|cause| {
            let folder = env::temp_dir();
            io::Error::other(format!("{}: {cause}; set TMPDIR to another folder", folder.display()))
        })
    })
}

fn open() -> io::Result<File> {
    let user = geteuid().as_raw();
    let name = format!("mhtml-{user}");
    let folder = env::temp_dir().join(&name);
    DirBuilder::new().recursive(true).mode(0o700).create(&folder)?;
    // Anybody could have made it first, with a link in it to a file of ours.
    let found = fs::symlink_metadata(&folder)?;
    if !found.is_dir() || found.uid() != user || found.mode() & 0o022 != 0 {
        return Err(io::Error::other(format!("others can write in {name}")));
    }
    // The digit is the version of the format. A count lasts a minute, so none needs migrating.
    let path = folder.join("wrong-passwords-1");
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}
