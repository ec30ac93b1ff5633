//! The section `files`: looking at files and folders, reading and writing them whole, and paths.

mod content;
mod listing;
mod lock;
mod path_text;
mod properties;

use mhtml_eval::Section;

/// The tags that work on whole files, on folders and on the text of paths.
pub const SECTION: Section = Section::new(
    "files",
    &[
        properties::FILE_EXISTS,
        properties::GET_FILE_PROPERTIES,
        listing::DIRECTORY_CONTENTS,
        properties::DIRECTORY_P,
        properties::IS_DIRECTORY,
        listing::NAMES_IN_DIR,
        listing::FILENAMES_IN_DIR,
        listing::DIRNAMES_IN_DIR,
        properties::FILE_NEWER,
        content::READ_FILE,
        content::WRITE_FILE,
        content::COPY_FILE,
        content::RENAME_FILE,
        content::DELETE_FILE,
        lock::WITH_FILE_LOCK,
        content::MAKE_DIRECTORIES,
        path_text::BASENAME,
        path_text::DIRNAME,
        path_text::EXTENSION,
        path_text::SANS_EXTENSION,
        path_text::HANDLE_DOTS,
        path_text::CANONICALIZE,
    ],
)
.doc(
    "Looking at files and folders, reading and writing them whole, and taking paths apart. A \
     relative PATH starts at the working directory, and a relative DIR at the main page's folder. \
     Going outside the granted folders is an error that names the flag. Data that makes a `..` or \
     a leading `/` is an error too. So is a file to be written whose extension, if data gives \
     it, is that of a page or a migration.\n\n\
     A failure to read or write stops the page, unless the tag only found no file to read or delete. \
     With `errors=` the page goes on: the tag gives nothing, and sets that variable to the reason.",
);
