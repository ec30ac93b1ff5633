//! What a test makes of a value.

use super::{Kind, Repr, Text, Value, is_space};

impl Value {
    /// Whether a test takes it for true. It is false if it is [blank](Self::is_blank), or is a zero
    /// that had the type of a number where it came from. The text `0` is true.
    ///
    /// ```
    /// use mhtml_eval::Value;
    ///
    /// assert!(!Value::serialized(&0)?.is_true());
    /// assert!(Value::data("0").is_true());
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    #[inline]
    pub fn is_true(&self) -> bool {
        match &self.0 {
            Repr::Empty | Repr::Zero => false,
            Repr::True | Repr::Integer(_) => true,
            _ => self.spells_truth(),
        }
    }

    /// As `is_true`, taking the value.
    pub(crate) fn into_truth(self) -> bool {
        if !self.is_scalar() {
            return self.into_spelled_truth();
        }
        let holds = !matches!(self.0, Repr::Empty | Repr::Zero);
        std::mem::forget(self);
        holds
    }

    #[inline(never)]
    fn into_spelled_truth(self) -> bool {
        self.spells_truth()
    }

    fn spells_truth(&self) -> bool {
        match &self.0 {
            Repr::Text(text) => text.is_true(),
            Repr::Lines(array) if array.len() == 1 => array.element(0).is_true(),
            _ => !self.is_blank(),
        }
    }

    /// The value as an embedding program means it, to which a zero is a number and not a text.
    pub(crate) fn typed(self) -> Self {
        if self.as_integer() == Some(0) { Text::of(Kind::Literal, "0").into() } else { self }
    }
}

impl Text {
    #[inline]
    fn is_true(&self) -> bool {
        match self.bytes().find(|byte| !mhtml_syntax::is_space(*byte)) {
            Some(b'0' | b'-') => !self.is_typed_zero(),
            first => first.is_some(),
        }
    }

    /// White space may stand around it, as in the result of a definition of several lines.
    #[inline(never)]
    fn is_typed_zero(&self) -> bool {
        self.parts().all(|(kind, part)| match kind {
            Kind::Literal => {
                part.bytes().take_while(|it| !b"eE".contains(it)).all(|it| b"-.0".contains(&it))
            }
            _ => part.chars().all(is_space),
        })
    }
}
