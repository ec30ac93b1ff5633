//! The tags and the tables that a page can use.

use std::collections::BTreeSet;

use mhtml_eval::{Location, Role, Shape, Tag};

use super::Index;
use crate::facts::text_at;
use crate::standard::MIGRATIONS;

/// A built-in tag, or one that the page, its includes or its configuration define.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct TagDescription {
    /// The name by which it was asked for, as its declaration or definition spells that.
    pub name: String,
    /// Whether it has a body.
    pub shape: Shape,
    /// In the notation of [`Tag`], or for a user tag its parameters as they are written.
    pub signature: String,
    /// The names of its keywords.
    pub keywords: Vec<String>,
    /// In Markdown. For a user tag it is the comment above the definition.
    pub documentation: String,
    /// That of a built-in tag.
    pub declaration: Option<&'static Tag>,
}

impl Index {
    /// All the tags, sorted by name.
    pub fn tags(&self) -> Vec<TagDescription> {
        let builtins = self.checker.catalogue.builtins.keys().map(String::as_str);
        let names = BTreeSet::from_iter(builtins.chain(self.definitions.names()));
        names.into_iter().filter_map(|name| self.tag(name)).collect()
    }

    /// The tag of this name, in any letter case.
    pub fn tag(&self, name: &str) -> Option<TagDescription> {
        let name = name.to_lowercase();
        let Some(definition) = self.definitions.get(&name, true) else {
            let builtin = self.checker.catalogue.builtins.get(&name)?;
            return Some(TagDescription {
                name,
                shape: builtin.tag.shape(),
                signature: builtin.tag.signature().into(),
                keywords: builtin.signature.keywords().map(String::from).collect(),
                documentation: builtin.tag.documentation().into(),
                declaration: Some(builtin.tag),
            });
        };
        let place =
            self.variables.facts.tags.iter().rfind(|it| it.name == name).map(|it| &it.place);
        Some(TagDescription {
            shape: definition.shape,
            signature: definition.usage.clone(),
            keywords: definition.signature.keywords().map(String::from).collect(),
            documentation: place.map(comment_above).unwrap_or_default(),
            declaration: None,
            name: place.map_or(name, |it| text_at(it).into()),
        })
    }

    /// The tables and views that the site's migrations make, each with its columns.
    pub fn tables(&self) -> Vec<(String, Vec<String>)> {
        let mut roles =
            self.checker.catalogue.builtins.values().filter_map(|it| it.tag.declared_role());
        let load =
            roles.find_map(|role| if let Role::Queries(load) = role { Some(load) } else { None });
        let folder = self.root.join(MIGRATIONS);
        load.map(|load| self.checker.with_schema(load, Some(&folder), |it| it.tables().to_vec()))
            .unwrap_or_default()
    }
}

fn comment_above(place: &Location) -> String {
    let above = &place.source()[..place.span().start - place.line_parts()[0].len()];
    let lines =
        Vec::from_iter(above.lines().rev().map_while(|line| line.trim_start().strip_prefix(";;;")));
    Vec::from_iter(lines.into_iter().rev().map(str::trim)).join("\n")
}
