//! The arguments that a tag takes.

use mhtml_eval::{Access, ArgumentRole, Tag};
use mhtml_syntax::{Placeholder, Shape};

/// What an argument is, where that matters to a check.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SignatureOperand {
    Text,
    /// The name of a tag to call.
    Function,
    /// A regular expression.
    Pattern,
    /// A value of which it only matters whether it is blank.
    Test,
}

impl SignatureOperand {
    fn named(placeholder: &str) -> Self {
        match placeholder {
            "FUNC" => Self::Function,
            "PATTERN" | "REGEX" | "REGEXP" => Self::Pattern,
            "TEST" => Self::Test,
            _ => Self::Text,
        }
    }
}

/// One word of a signature.
#[derive(Debug, Clone)]
pub(crate) struct SignatureWord {
    /// As in `ARRAYVAR` or `into=`.
    pub(crate) word: String,
    pub(crate) operand: SignatureOperand,
    pub(crate) role: Option<ArgumentRole>,
    access: Option<Access>,
}

/// For a flag, and for an argument that is not taken.
static NO_SLOT: SignatureWord = SignatureWord {
    word: String::new(),
    operand: SignatureOperand::Text,
    role: None,
    access: None,
};

impl SignatureWord {
    fn new(word: &str, placeholder: &str) -> Self {
        Self {
            word: word.into(),
            operand: SignatureOperand::named(placeholder),
            role: None,
            access: None,
        }
    }

    /// What is done with the variable that the argument names. In an expression, most tags take the
    /// value instead, and any other name is a text in quotes.
    pub(crate) fn access(&self, is_in_expression: bool, is_quoted: bool) -> Option<Access> {
        let of_role = match self.role {
            Some(ArgumentRole::Name(access)) => Some(access),
            Some(ArgumentRole::OptionalName | ArgumentRole::EncodedName) => Some(Access::Reads),
            Some(ArgumentRole::Destination | ArgumentRole::Counter) => Some(Access::Sets),
            _ => None,
        };
        match self.access.or(of_role)? {
            Access::Sets => Some(Access::Sets),
            _ if is_in_expression && (self.access.is_some() || !is_quoted) => None,
            access => Some(access),
        }
    }

    /// Whether it is called as a variable is, though the declaration does not say that it is one.
    pub(crate) fn may_name_variable(&self) -> bool {
        self.access.is_none() && ["NAME", "REF", "VAR"].iter().any(|it| self.word.ends_with(it))
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Signature {
    /// How many positional arguments are required.
    pub(crate) least: usize,
    operands: Vec<SignatureWord>,
    /// The first of the operands that may come round again.
    repeats_from: Option<usize>,
    /// The flags too, since each may also be given a value.
    keywords: Vec<SignatureWord>,
    flags: Vec<String>,
    /// The name and the value, if any `NAME=VALUE` is taken.
    pairs: Option<[SignatureWord; 2]>,
}

impl Signature {
    pub(crate) fn of_tag(tag: &Tag) -> Self {
        let mut signature = Self::parse(tag.signature());
        for (position, slot) in signature.operands.iter_mut().enumerate() {
            slot.access = tag.access(position);
        }
        for slot in &mut signature.keywords {
            slot.access = tag.keyword_access(slot.word.trim_end_matches('='));
        }
        let Self { operands, keywords, pairs, .. } = &mut signature;
        for slot in operands.iter_mut().chain(keywords).chain(pairs.iter_mut().flatten()) {
            slot.role = tag.argument_role(&slot.word);
        }
        signature
    }

    /// Reads the notation that is documented on [`Tag`](mhtml_eval::Tag).
    fn parse(notation: &str) -> Self {
        let mut signature = Self::default();
        let (mut brackets, mut group_start) = (0, 0);
        for word in notation.split_whitespace() {
            if word.starts_with('[') && brackets == 0 {
                group_start = signature.operands.len();
            }
            brackets += word.matches('[').count();
            let name = word.trim_matches(['[', ']', '.']);
            let start = signature.operands.len();
            signature.add(name, brackets > 0);
            // `[A B]...` and `[A B...]` repeat the group, and a lone `...` all that came before.
            if word.contains("...") {
                let grouped = brackets > 0 || name.is_empty();
                let from = if grouped { group_start * usize::from(brackets > 0) } else { start };
                if from < signature.operands.len() {
                    signature.repeats_from.get_or_insert(from);
                }
            }
            brackets = brackets.saturating_sub(word.matches(']').count());
        }
        signature
    }

    fn add(&mut self, word: &str, optional: bool) {
        let is_literal = |name: &str| name.contains(char::is_lowercase);
        match word.split_once('=') {
            Some((name, value)) if is_literal(name) => {
                self.keywords.push(SignatureWord::new(&format!("{name}="), value));
            }
            Some((name, value)) => {
                self.pairs = Some([name, value].map(|it| SignatureWord::new(it, it)))
            }
            None if is_literal(word) => {
                self.keywords.push(SignatureWord::new(&format!("{word}="), ""));
                self.flags.push(word.to_owned());
            }
            None if word.is_empty() => {}
            None => {
                self.operands.push(SignatureWord::new(word, word));
                self.least += usize::from(!optional);
            }
        }
    }

    /// The signature of a tag that takes any arguments.
    pub(crate) fn open() -> Self {
        Self::parse("[ARG...] [NAME=VALUE...]")
    }

    /// The signature of a user tag with these parameters, and these placeholders in its text.
    pub(crate) fn of_definition(
        shape: Shape,
        parameters: &[String],
        placeholders: impl Iterator<Item = Placeholder>,
    ) -> Self {
        // The body of a simple tag is its arguments.
        let has_body = shape != Shape::Simple;
        let (mut signature, mut keyed, mut has_rest) = (Self::default(), false, false);
        let mut parameters = parameters.iter().map(|parameter| parameter.to_lowercase());
        while let Some(parameter) = parameters.next() {
            match parameter.trim_end_matches("[]") {
                "&key" => keyed = true,
                "&optional" | "&unevalled" => {}
                "&attributes" => return Self::open(),
                "&body" if !has_body => return Self::open(),
                marker @ ("&body" | "&rest") => {
                    has_rest |= marker == "&rest";
                    parameters.find(|name| name != "&unevalled");
                }
                name if keyed => {
                    signature.keywords.push(SignatureWord::new(&format!("{name}="), ""))
                }
                _ => signature.operands.push(NO_SLOT.clone()),
            }
        }
        for placeholder in placeholders {
            match placeholder {
                Placeholder::Word(_) | Placeholder::WordOrEscape(_) => has_rest = true,
                Placeholder::Percent => {}
                _ if has_body && placeholder != Placeholder::Attributes => {}
                _ => return Self::open(),
            }
        }
        if has_rest {
            signature.repeats_from = Some(signature.operands.len());
            signature.operands.push(NO_SLOT.clone());
        }
        signature
    }

    /// How many positional arguments are used, if there is a bound. Among pairs, a name may stand
    /// alone.
    pub(crate) fn most(&self) -> Option<usize> {
        (self.repeats_from.is_none() && self.pairs.is_none()).then_some(self.operands.len())
    }

    fn positional(&self, position: usize) -> Option<&SignatureWord> {
        self.operands.get(match self.repeats_from {
            Some(from) if position >= from => {
                from + (position - from) % (self.operands.len() - from)
            }
            _ => position,
        })
    }

    pub(crate) fn operand(&self, position: usize) -> SignatureOperand {
        self.positional(position).unwrap_or(&NO_SLOT).operand
    }

    /// The slot of a positional `word`. Among pairs, it may be a name that stands alone.
    pub(crate) fn positional_slot(&self, position: usize, word: &str) -> &SignatureWord {
        let slot = self.positional(position).or(self.pair_name());
        slot.filter(|_| position < self.least || !self.is_flag(word)).unwrap_or(&NO_SLOT)
    }

    pub(crate) fn keyword_slot(&self, name: &str) -> &SignatureWord {
        self.declared(name).or(self.pairs.as_ref().map(|[_, value]| value)).unwrap_or(&NO_SLOT)
    }

    pub(crate) fn pair_name(&self) -> Option<&SignatureWord> {
        self.pairs.as_ref().map(|[name, _]| name)
    }

    fn declared(&self, keyword: &str) -> Option<&SignatureWord> {
        let keyword = keyword.to_lowercase();
        self.keywords.iter().find(|it| it.word.strip_suffix('=') == Some(&keyword))
    }

    pub(crate) fn has_keyword(&self, name: &str) -> bool {
        self.declared(name).is_some()
    }

    pub(crate) fn has(&self, role: ArgumentRole) -> bool {
        self.operands.iter().chain(&self.keywords).any(|it| it.role == Some(role))
    }

    pub(crate) fn may_set(&self) -> bool {
        self.operands.iter().chain(&self.keywords).chain(self.pair_name()).any(|it| {
            matches!(it.role, Some(ArgumentRole::Package | ArgumentRole::PackageOrCurrent))
                || it.access(false, false).is_some_and(|access| access != Access::Reads)
        })
    }

    pub(crate) fn has_positional(&self, role: ArgumentRole) -> bool {
        self.operands.iter().any(|it| it.role == Some(role))
    }

    /// Whether the signature calls the argument at `position` a test, and not just one that repeats.
    pub(crate) fn has_test_at(&self, position: usize) -> bool {
        self.operands.get(position).is_some_and(|it| it.operand == SignatureOperand::Test)
    }

    pub(crate) fn has_test(&self) -> bool {
        self.operands.iter().any(|it| it.operand == SignatureOperand::Test)
    }

    /// What the value of the keyword is, if it is taken.
    pub(crate) fn keyword(&self, name: &str) -> Option<SignatureOperand> {
        (self.has_keyword(name) || self.pairs.is_some()).then(|| self.keyword_slot(name).operand)
    }

    pub(crate) fn keywords(&self) -> impl Iterator<Item = &str> {
        self.keywords.iter().map(|it| it.word.trim_end_matches('='))
    }

    pub(crate) fn is_flag(&self, word: &str) -> bool {
        self.flags.iter().any(|flag| flag.eq_ignore_ascii_case(word))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_positional_arguments() {
        for (notation, least, most) in [
            ("", 0, Some(0)),
            ("THIS THAT [THEN] [ELSE] caseless", 2, Some(4)),
            ("A [B [C]] into=", 1, Some(3)),
            ("X Y...", 2, None),
            ("[REF=VALUE...]", 0, None),
            ("TEXT [REGEX REPLACEMENT]...", 1, None),
        ] {
            let signature = Signature::parse(notation);
            assert_eq!((signature.least, signature.most()), (least, most), "{notation}");
        }
    }

    #[test]
    fn a_repeated_group_keeps_its_operands() {
        for notation in ["TEXT [REGEX REPLACEMENT]...", "TEXT [PATTERN...] [REPLACEMENT...]"] {
            let signature = Signature::parse(notation);
            let patterns = (0..6).filter(|&at| signature.operand(at) == SignatureOperand::Pattern);
            assert_eq!(patterns.collect::<Vec<_>>(), [1, 3, 5], "{notation}");
        }
    }

    #[test]
    fn knows_keywords_and_flags() {
        let signature = Signature::parse("ITEM compare=FUNC caseless");
        assert_eq!(signature.keyword("Compare"), Some(SignatureOperand::Function));
        assert_eq!(signature.keyword("caseless"), Some(SignatureOperand::Text));
        assert_eq!(signature.keyword("other"), None);
        assert!(signature.is_flag("CASELESS") && !signature.is_flag("compare"));
    }
}
