//! Random integers.

use fastrand::Rng;
use mhtml_eval::{ArgumentRole, Call, Result, Role, Tag, Value};

use super::derived::number;
use crate::shared::number::Number;

/// The generator of one render. The host is asked for a seed only when one is needed.
#[derive(Default)]
struct Sequence(Option<Rng>);

pub(super) const RANDOM: Tag = Tag::simple("random", "[N]", random)
    .role(Role::Counts)
    .argument_roles(&[("N", ArgumentRole::Number)])
    .doc(
        "Gives an integer from 0 to N less 1, each as likely as the next. A negative N gives one \
         from N plus 1 to 0, and no N one from 0 to 2147483647. It is not fit for secrets.",
    )
    .examples(&[("<set-var die=<add 1 <random 6>>><le 1 die 6>", "true")]);

fn random(call: &mut Call<'_>) -> Result<Value> {
    let range = match whole(call)? {
        0 => 0..=i32::MAX.into(),
        bound @ 1.. => 0..=bound - 1,
        bound => bound + 1..=0,
    };
    let kept = call.state::<Sequence>().0.take();
    let generator = kept.unwrap_or_else(|| Rng::with_seed(call.host().clock().random()));
    Ok(call.state::<Sequence>().0.insert(generator).i64(range).into())
}

pub(super) const RANDOMIZE: Tag = Tag::simple("randomize", "[SEED]", randomize)
    .doc("Restarts `random`. One SEED always gives one sequence, and none an unpredictable one.")
    .examples(&[("<randomize 7><set-var first=<random>><randomize 7><eq first <random>>", "true")]);

fn randomize(call: &mut Call<'_>) -> Result<Value> {
    let seed = call.arg(0).map(|_| whole(call)).transpose()?;
    call.state::<Sequence>().0 = seed.map(|seed| Rng::with_seed(seed.cast_unsigned()));
    Ok(Value::EMPTY)
}

/// The operand, cut to an integer of 64 bits.
fn whole(call: &mut Call<'_>) -> Result<i64> {
    Ok(match number(call, 0)? {
        Number::Integer(integer) => integer,
        Number::Real(real) => real as i64,
    })
}
