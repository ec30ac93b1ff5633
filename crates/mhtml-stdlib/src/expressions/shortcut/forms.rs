//! The forms that have a shortcut, as types.

use mhtml_eval::{FieldPath, Peek, Ref, Shortcut, Value};

use crate::expressions::compare::Relation;
use crate::expressions::path::element;
use crate::expressions::types;
use crate::shared::exact::ExactOperator;

/// A shortcut that can be a part of another.
pub(in crate::expressions) trait ShortcutOperand: Shortcut {
    /// The integer that it is or spells.
    #[inline(always)]
    fn number(&self, variables: Peek<'_>) -> Option<i64> {
        match self.value(variables) {
            Some(value) => value.as_integer().or_else(|| spelled_integer(value)),
            None => self.integer(variables),
        }
    }
}

#[inline(never)]
fn spelled_integer(value: &Value) -> Option<i64> {
    value.spelled_integer()
}

impl ShortcutOperand for () {}

/// Declares a form whose value something holds, with the way to find that.
macro_rules! held {
    ($form:ident $(<$operand:ident>)? ($($name:ident: $part:ty),+) => |$variables:pat_param| $find:expr) => {
        pub(super) struct $form$(<$operand>)?($(pub(super) $part),+);

        impl$(<$operand: ShortcutOperand>)? Shortcut for $form$(<$operand>)? {
            #[inline(always)]
            fn value<'v>(&'v self, $variables: Peek<'v>) -> Option<&'v Value> {
                let Self($($name),+) = self;
                $find
            }

            #[inline(always)]
            fn holds(&self, variables: Peek<'_>) -> Option<bool> {
                self.value(variables).map(types::is_true)
            }
        }

        impl$(<$operand: ShortcutOperand>)? ShortcutOperand for $form$(<$operand>)? {}
    };
}

held!(Constant(value: Value) => |_| Some(value));
held!(Local(name: Ref<'static>) => |variables| variables.local(name));
held!(InPackage(name: Ref<'static>) => |variables| variables.value(name));
held!(Field<R>(record: R, field: FieldPath) => |variables| field.peek(record.value(variables)?));
held!(Element<I>(name: Ref<'static>, index: I) => |variables| {
    let index = index.number(variables)?;
    element(variables.array(name)?, index)
});
held!(InnerElement(list: Any, index: Any) => |variables| {
    element(list.value(variables)?.as_list()?, index.number(variables)?)
});
held!(Choice(branches: Vec<[Any; 2]>, otherwise: Any) => |variables| {
    for [value, test] in branches {
        if test.holds(variables)? {
            return value.value(variables);
        }
    }
    otherwise.value(variables)
});

pub(super) struct Integer(pub(super) i64);

impl Shortcut for Integer {
    #[inline(always)]
    fn integer(&self, _: Peek<'_>) -> Option<i64> {
        Some(self.0)
    }
}

impl ShortcutOperand for Integer {}

pub(super) struct BinaryOperation<L, R>(pub(super) L, pub(super) ExactOperator, pub(super) R);

impl<L: ShortcutOperand, R: ShortcutOperand> Shortcut for BinaryOperation<L, R> {
    #[inline(always)]
    fn integer(&self, variables: Peek<'_>) -> Option<i64> {
        self.1.of_integers(self.0.number(variables)?, self.2.number(variables)?)
    }

    #[inline(always)]
    fn holds(&self, variables: Peek<'_>) -> Option<bool> {
        self.integer(variables).map(|integer| integer != 0)
    }
}

impl<L: ShortcutOperand, R: ShortcutOperand> ShortcutOperand for BinaryOperation<L, R> {}

/// One that is by value if both sides are or spell integers.
pub(super) struct IntegerComparison<L, R>(pub(super) L, pub(super) Relation, pub(super) R);

impl<L: ShortcutOperand, R: ShortcutOperand> Shortcut for IntegerComparison<L, R> {
    #[inline(always)]
    fn holds(&self, variables: Peek<'_>) -> Option<bool> {
        self.1.of_order(self.0.number(variables)?.cmp(&self.2.number(variables)?))
    }
}

impl<L: ShortcutOperand, R: ShortcutOperand> ShortcutOperand for IntegerComparison<L, R> {}

/// `==` or `!=` between what may be two texts.
pub(super) struct Equality(pub(super) Any, pub(super) Relation, pub(super) Any);

impl Shortcut for Equality {
    fn holds(&self, variables: Peek<'_>) -> Option<bool> {
        self.1.peek(self.0.value(variables)?, self.2.value(variables)?)
    }
}

impl ShortcutOperand for Equality {}

/// A shortcut of any form.
pub(super) struct Any(pub(super) Box<dyn ShortcutOperand>);

impl Shortcut for Any {
    #[inline(always)]
    fn value<'v>(&'v self, variables: Peek<'v>) -> Option<&'v Value> {
        self.0.value(variables)
    }

    #[inline(always)]
    fn holds(&self, variables: Peek<'_>) -> Option<bool> {
        self.0.holds(variables)
    }
}

impl ShortcutOperand for Any {
    #[inline(always)]
    fn number(&self, variables: Peek<'_>) -> Option<i64> {
        self.0.number(variables)
    }
}
