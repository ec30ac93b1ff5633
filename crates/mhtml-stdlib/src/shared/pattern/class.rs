//! The named classes of characters, as in `[[:alpha:]]`.

/// A class, both as a test and as part of a pattern.
pub(crate) struct CharacterClass {
    pub(crate) name: &'static str,
    pub(crate) contains: fn(char) -> bool,
    /// What stands for it between brackets, in the syntax of `regex`.
    pub(super) members: &'static str,
}

impl CharacterClass {
    const fn new(name: &'static str, members: &'static str, contains: fn(char) -> bool) -> Self {
        Self { name, contains, members }
    }

    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        CLASSES.iter().find(|class| class.name == name)
    }
}

static CLASSES: [CharacterClass; 12] = [
    CharacterClass::new("alnum", r"\p{Alphabetic}0-9", |it| {
        it.is_alphabetic() || it.is_ascii_digit()
    }),
    CharacterClass::new("alpha", r"\p{Alphabetic}", char::is_alphabetic),
    CharacterClass::new("blank", "[:blank:]", |it| matches!(it, ' ' | '\t')),
    CharacterClass::new("cntrl", r"\x00-\x1F\x7F-\x9F", char::is_control),
    CharacterClass::new("digit", "[:digit:]", |it| it.is_ascii_digit()),
    CharacterClass::new("graph", r"!-\x7E\xA0-\x{10FFFF}", |it| !it.is_control() && it != ' '),
    CharacterClass::new("lower", r"\p{Lowercase}", char::is_lowercase),
    CharacterClass::new("print", r" -\x7E\xA0-\x{10FFFF}", |it| !it.is_control()),
    CharacterClass::new("punct", "[:punct:]", |it| it.is_ascii_punctuation()),
    CharacterClass::new("space", "[:space:]", |it| matches!(it, ' ' | '\t'..='\r')),
    CharacterClass::new("upper", r"\p{Uppercase}", char::is_uppercase),
    CharacterClass::new("xdigit", "[:xdigit:]", |it| it.is_ascii_hexdigit()),
];

/// The names of all the classes, as a hint for an error.
pub(crate) fn hint() -> String {
    format!("the classes are {}", CLASSES.each_ref().map(|class| class.name).join(", "))
}
