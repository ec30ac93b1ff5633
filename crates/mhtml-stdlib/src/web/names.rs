//! A request sets some sixty variables. Their names are taken apart once, not for each request.

/// The reference that a literal spells.
macro_rules! var {
    ($name:literal) => {{
        static NAME: std::sync::LazyLock<mhtml_eval::Ref<'static>> =
            std::sync::LazyLock::new(|| $name.into());
        &*NAME
    }};
}

/// The package that a literal names.
macro_rules! package {
    ($name:literal) => {{
        static PACKAGE: std::sync::LazyLock<mhtml_eval::Package> =
            std::sync::LazyLock::new(|| mhtml_eval::Package::named($name));
        &*PACKAGE
    }};
}

/// Makes one value the whole of each variable named.
macro_rules! set {
    ($call:ident, $($name:literal),+ = $value:expr) => {{
        let variable = mhtml_eval::Variable::new($value.into())?;
        $($call.replace(var!($name), variable.clone());)+
    }};
}
