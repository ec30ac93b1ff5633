//! Style sheets for the classes.

use mhtml_eval::{Call, Error, Kind, Result, Tag, Text, Value, excerpt};
use syntect::highlighting::{Color, FontStyle, Highlighter, Theme};
use syntect::parsing::Scope;
use two_face::theme::{EmbeddedLazyThemeSet, EmbeddedThemeName};

use super::classes::{CLASSES, CssClass};

pub(super) const HIGHLIGHT_CSS: Tag = Tag::simple("highlight-css", "[THEME]", highlight_css)
    .doc(
        "Gives the style sheet for highlighted code. Without THEME it follows the reader's choice \
         of light or dark, and `light` and `dark` are its two halves. These colour only the \
         highlighted parts, and leave the ground to the page.\n\n\
         THEME may also be one of the themes of `bat`, such as `Nord`, `Dracula`, `GitHub` or \
         `\"Solarized (light)\"`. Those also set the ground of the block. An unknown one is an error \
         that lists them all.",
    )
    .examples(&[("<substring <highlight-css light> 0 31>", ".hl-comment { color: #646b75; }")]);

fn highlight_css(call: &mut Call<'_>) -> Result<Value> {
    let name = call.text(0)?.trimmed();
    let sheet = match name.to_ascii_lowercase().as_str() {
        "" => format!("{}@media (prefers-color-scheme: dark) {{\n{}}}\n", own(0), own(1)),
        "light" => own(0),
        "dark" => own(1),
        _ => {
            let theme = themes().find(|it| it.as_name().eq_ignore_ascii_case(&name));
            of_theme(two_face::theme::extra().get(theme.ok_or_else(|| unknown(&name))?))
        }
    };
    Ok(Text::of(Kind::Raw, sheet).into())
}

fn own(half: usize) -> String {
    CLASSES.iter().map(|class| rule(class, &format!("color: {};", class.colours[half]))).collect()
}

fn of_theme(theme: &Theme) -> String {
    let highlighter = Highlighter::new(theme);
    let plain = highlighter.get_default();
    let (text, ground) = (hex(plain.foreground), hex(plain.background));
    let block =
        format!("pre:has(> [class^=\"language-\"]) {{ color: {text}; background: {ground}; }}\n");
    let rules = CLASSES.iter().filter_map(|class| {
        let style =
            highlighter.style_for_stack(&[Scope::new(class.scopes.split(' ').next()?).ok()?]);
        let slant =
            if style.font_style.contains(FontStyle::ITALIC) { " font-style: italic;" } else { "" };
        Some(rule(class, &format!("color: {};{slant}", hex(style.foreground))))
    });
    std::iter::once(block).chain(rules).collect()
}

fn rule(class: &CssClass, declarations: &str) -> String {
    format!(".hl-{} {{ {declarations} }}\n", class.name)
}

fn hex(Color { r, g, b, .. }: Color) -> String {
    format!("#{r:02x}{g:02x}{b:02x}")
}

/// Three themes are left out, since they name the colours of a terminal.
fn themes() -> impl Iterator<Item = EmbeddedThemeName> {
    use EmbeddedThemeName::{Ansi, Base16, Base16_256};
    let all = EmbeddedLazyThemeSet::theme_names().iter().copied();
    all.filter(|theme| !matches!(theme, Ansi | Base16 | Base16_256))
}

fn unknown(name: &str) -> Error {
    let names = Vec::from_iter(themes().map(EmbeddedThemeName::as_name)).join(", ");
    Error::new(format!("there is no theme `{}`", excerpt(name)))
        .with_hint(format!("the themes are light, dark, {names}"))
}
